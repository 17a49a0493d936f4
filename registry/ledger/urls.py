from django.urls import path

from registry.ledger import views

urlpatterns = [
    path("credits/request-approval/", views.request_admission, name="holder-request"),
    path("holders/", views.holder_list, name="holders"),
    path("holders/<uuid:pk>/", views.decide_admission, name="holder-decide"),
]
