from django.urls import path

from registry.ledger import views

urlpatterns = [path("credits/", views.holdings, name="holdings")]
