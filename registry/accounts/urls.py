from django.urls import path

from registry.accounts import views

urlpatterns = [
    path("manage/", views.staff_tools, name="staff-tools"),
    path("organisation/", views.organisation, name="organisation"),
    path("organisations/new/", views.new_organisation, name="organisation-new"),
    path("organisations/<uuid:pk>/switch/", views.switch_organisation, name="organisation-switch"),
    path("tokens/", views.tokens, name="tokens"),
    path("tokens/<uuid:pk>/revoke/", views.revoke_token, name="token-revoke"),
]
