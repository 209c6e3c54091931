from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth import password_validation, update_session_auth_hash
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from maintenance.accounts import lockout, people
from maintenance.accounts.admin.base import CompanyAdmin
from maintenance.accounts.locks import lock_company
from maintenance.accounts.models import Membership, User
from maintenance.accounts.roles import Role


class MemberForm(forms.ModelForm):
    """A person and their role on one form. `owner` is whoever fills it in."""

    owner: User

    username = forms.CharField(label=_("Username"), max_length=150, widget=forms.TextInput({"dir": "ltr"}))
    name = forms.CharField(label=_("Name"), max_length=200, required=False)
    email = forms.EmailField(label=_("Email"), required=False, max_length=254)
    password = forms.CharField(
        label=_("Password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("For a new user, or to replace a forgotten password."),
    )

    class Meta:
        model = Membership
        fields = ["role"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.person = User()
        if self.instance.pk:
            self.person = self.instance.user
            self.initial.update({name: getattr(self.person, name) for name in ("username", "name", "email")})
            self.fields["username"].disabled = True
            if not people.may_manage(self.owner, self.person):
                for name in ("name", "email", "password"):
                    self.fields[name].disabled = True
                self.fields["password"].help_text = _("This user also works for a company that is not yours.")

    def clean_username(self) -> str:
        username = User.normalize_username(self.cleaned_data["username"])
        if self.instance.pk:
            return username
        User._meta.get_field("username").run_validators(username)
        known = User.objects.filter(username=username).first()
        if known is not None:
            if not people.may_manage(self.owner, known) or Membership.objects.filter(user=known).exists():
                raise forms.ValidationError(_("This username is taken."))
            self.person = known
        self.person.username = username
        return username

    def clean_password(self) -> str:
        password = self.cleaned_data["password"]
        if password:
            password_validation.validate_password(password, self.person)
        elif self.person.pk is None:
            raise forms.ValidationError(_("A new user needs a password."))
        return password

    def clean_role(self) -> str:
        role = self.cleaned_data["role"]
        if role != Role.OWNER and people.is_last_owner(self.instance):
            raise forms.ValidationError(_("A company needs an owner. Make someone else an owner first."))
        return role


@admin.register(Membership)
class MemberAdmin(CompanyAdmin):
    form = MemberForm
    fields = ["username", "name", "email", "role", "password"]
    list_display = ["__str__", "person_name", "role"]
    list_select_related = ["user"]
    search_fields = ["user__username", "user__name"]
    actions = None

    @admin.display(description=_("Name"), ordering="user__name")
    def person_name(self, membership: Membership) -> str:
        return membership.user.name

    def get_form(
        self, request: HttpRequest, obj: Membership | None = None, change: bool = False, **kwargs: object
    ) -> type[MemberForm]:
        form = cast(type[MemberForm], super().get_form(request, obj, change, **kwargs))
        form.owner = cast(User, request.user)
        return form

    def save_model(self, request: HttpRequest, obj: Membership, form: MemberForm, change: bool) -> None:
        person, entered = form.person, form.cleaned_data
        before = {"name": person.name, "email": person.email}
        for name in before:
            if change or entered[name]:
                setattr(person, name, entered[name])
        if entered["password"]:
            person.set_password(entered["password"])
        lock_company()
        person.save()
        obj.user = person
        obj.save()
        if change and entered["password"]:
            obj.change({"password": None}, {"password": "set"}).save()
            lockout.unlock(person)
        if person.pk == request.user.pk:
            update_session_auth_hash(request, person)

    def has_delete_permission(self, request: HttpRequest, obj: Membership | None = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and people.is_last_owner(obj))
