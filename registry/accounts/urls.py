from django.urls import path

from registry.accounts.views import languages, organisations, staff, tokens

urlpatterns = [
    path("language/", languages.choose_language, name="language"),
    path("organisation/", organisations.organisation, name="organisation"),
    path("organisations/new/", organisations.new_organisation, name="organisation-new"),
    path("organisations/<uuid:pk>/switch/", organisations.switch_organisation, name="organisation-switch"),
    path("invitations/new/", organisations.invite, name="invitation-new"),
    path("invitations/<uuid:pk>/accept/", organisations.accept_invitation, name="invitation-accept"),
    path("invitations/<uuid:pk>/end/", organisations.end_invitation, name="invitation-end"),
    path("members/<uuid:pk>/role/", organisations.change_role, name="member-role"),
    path("members/<uuid:pk>/remove/", organisations.remove_member, name="member-remove"),
    path("erase-me/", organisations.erase_me, name="erase-me"),
    path("tokens/", tokens.tokens, name="tokens"),
    path("tokens/<uuid:pk>/revoke/", tokens.revoke_token, name="token-revoke"),
    path("manage/", staff.staff_tools, name="staff-tools"),
    path("people/", staff.people, name="people"),
    path("people/<uuid:pk>/erase/", staff.erase_person, name="person-erase"),
    path("people/<uuid:pk>/reset-two-factor/", staff.reset_two_factor, name="person-reset-two-factor"),
    path("organisations/<uuid:pk>/invite-admin/", staff.invite_admin, name="organisation-invite-admin"),
]
