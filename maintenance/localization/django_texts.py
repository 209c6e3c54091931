"""Texts on our pages that Django's own Persian catalogue lacks or words badly. Marking them puts them in ours."""

from django.utils.translation import gettext_lazy, ngettext_lazy

TEXTS = (
    gettext_lazy("Home"),
    gettext_lazy("Breadcrumbs"),
    gettext_lazy("Model name"),
    gettext_lazy("Select this object for an action - {}"),
    gettext_lazy("Add %s"),
    gettext_lazy("Change %s"),
    gettext_lazy("Add %(name)s"),
    gettext_lazy("Add another %(model)s"),
    gettext_lazy("Add another %(verbose_name)s"),
    gettext_lazy("0 of %(cnt)s selected"),
    gettext_lazy("Select all %(total_count)s %(module_name)s"),
    gettext_lazy("Sorting priority: %(priority_number)s"),
    gettext_lazy("Delete selected %(verbose_name_plural)s"),
    gettext_lazy("Successfully deleted %(count)d %(items)s."),
    gettext_lazy("The %(name)s “%(obj)s” was deleted successfully."),
    gettext_lazy("The {name} “{obj}” was added successfully."),
    gettext_lazy("The {name} “{obj}” was added successfully. You may add another {name} below."),
    gettext_lazy("The {name} “{obj}” was changed successfully."),
    gettext_lazy("The {name} “{obj}” was changed successfully. You may add another {name} below."),
    gettext_lazy("The {name} “{obj}” was changed successfully. You may edit it again below."),
    gettext_lazy(
        'Are you sure you want to delete the %(object_name)s "%(escaped_object)s"? '
        "All of the following related items will be deleted:"
    ),
    gettext_lazy(
        "Deleting the %(object_name)s '%(escaped_object)s' would require deleting the following protected related "
        "objects:"
    ),
    gettext_lazy(
        "Deleting the selected %(objects_name)s would require deleting the following protected related objects:"
    ),
    gettext_lazy("Objects"),
    gettext_lazy("%(app)s administration"),
    gettext_lazy("Run the selected action"),
    gettext_lazy("Go"),
    gettext_lazy("Click here to select the objects across all pages"),
    gettext_lazy("Models in the %(name)s application"),
    gettext_lazy("Add link"),
    gettext_lazy("Change or view list link"),
    gettext_lazy("Add"),
    gettext_lazy("Change"),
    gettext_lazy("Remove from sorting"),
    gettext_lazy("Toggle sorting"),
    gettext_lazy("No, take me back"),
    gettext_lazy("Yes, I’m sure"),
    gettext_lazy(" By %(filter_title)s "),
    gettext_lazy("Save and add another"),
    gettext_lazy("Select all objects on this page for an action"),
    gettext_lazy("Unknown"),
    gettext_lazy("Cannot delete %(name)s"),
    gettext_lazy("Enter the same password as before, for verification."),
    gettext_lazy(
        "Please enter your old password, for security’s sake, and then enter your new password twice so we can "
        "verify you typed it in correctly."
    ),
    ngettext_lazy("%(total_count)s selected", "All %(total_count)s selected"),
    ngettext_lazy("Please correct the error below.", "Please correct the errors below."),
    ngettext_lazy(
        "This password is too short. It must contain at least %d character.",
        "This password is too short. It must contain at least %d characters.",
    ),
)
