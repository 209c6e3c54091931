from maintenance.accounts.models.api_keys import ApiKey
from maintenance.accounts.models.audit import Audited, Change, acting_as
from maintenance.accounts.models.companies import Company, Scoped
from maintenance.accounts.models.users import Membership, User

__all__ = ["ApiKey", "Audited", "Change", "Company", "Membership", "Scoped", "User", "acting_as"]
