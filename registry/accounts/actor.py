"""Who is asking. Every service and selector takes an Actor, whether a page, a token or a command is behind it."""

from dataclasses import dataclass
from uuid import UUID

from quantification.messages import listed, say
from registry.accounts.models import Membership, Organisation, Scope, User
from registry.core.errors import Forbidden


@dataclass(frozen=True)
class Actor:
    """One person in one organisation. Staff, and people who have joined none yet, have no membership."""

    user: User
    membership: Membership | None = None
    # A token may have fewer.
    scopes: frozenset[str] = frozenset(Scope.values)

    @property
    def user_id(self) -> UUID:
        return self.user.id

    @property
    def is_staff(self) -> bool:
        return self.user.is_staff

    @property
    def organisation(self) -> Organisation | None:
        return self.membership.organisation if self.membership else None

    @property
    def organisation_id(self) -> UUID | None:
        return self.membership.organisation_id if self.membership else None

    @property
    def kind(self) -> str:
        """`staff`, the organisation's kind, or empty."""
        return "staff" if self.is_staff else self.organisation.kind if self.organisation else ""

    @property
    def can_write(self) -> bool:
        return self.membership is not None and self.membership.role != Membership.Role.VIEWER

    @property
    def is_admin(self) -> bool:
        return self.membership is not None and self.membership.role == Membership.Role.ADMIN

    def writes_for(self, organisation_id: UUID | None) -> bool:
        return self.can_write and self.organisation_id == organisation_id

    def require_staff(self) -> None:
        if not self.is_staff:
            raise Forbidden(say("Only registry staff can do this."))

    def require_writer(self, organisation: Organisation) -> None:
        if not self.writes_for(organisation.id):
            raise Forbidden(
                say("Only an admin or member of {organisation} can do this.", organisation=organisation.name)
            )

    def require_admin(self) -> Organisation:
        if not (self.is_admin and self.organisation):
            raise Forbidden(say("Only an admin of the organisation can do this."))
        return self.organisation

    def require_kind(self, *kinds: Organisation.Kind) -> Organisation:
        """The actor's organisation, if it is of one of these kinds and they may write for it."""
        if not (self.organisation and self.organisation.kind in kinds and self.can_write):
            wanted = listed((kind.label for kind in kinds), "or")
            raise Forbidden(say("Only an admin or member of such an organisation can do this: {kinds}.", kinds=wanted))
        return self.organisation
