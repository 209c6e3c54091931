"""The import pages, driven as a person does: by reading the form and sending it back."""

from textwrap import dedent

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from maintenance.exchange.uploads import job


class SameProcess:
    """In place of a worker's child."""

    def call(self, work, limit):
        return work()

    def close(self):
        pass


def work(child=None):
    """Does the short steps that a worker would do now, and returns how many it took up."""
    taken = 0
    while job.run_next(child or SameProcess(), lengthy=False):
        taken += 1
    return taken


def send(client, content, name="log.csv"):
    """The page that follows the upload."""
    data = dedent(content).lstrip("\n").encode() if isinstance(content, str) else content
    return client.post(reverse("exchange:uploads"), {"files": SimpleUploadedFile(name, data)}, follow=True)


def answers(page, columns=None, kinds=None, **fields):
    """What the form would post, with these changes: a field by header, a kind by label."""
    form = page.context["form"]
    data = {field.name: "" if field.value() is None else field.value() for field in form}
    for prefix, chosen in (("column-", columns), ("kind-", kinds)):
        names = {field.label: field.name for field in form if field.name.startswith(prefix)}
        data |= {names[label]: value for label, value in (chosen or {}).items()}
    return data | fields | {"checked": page.context["findings"]["id"]}


def press(page, action, **changes):
    return page.client.post(address(page), answers(page, **changes) | {"action": action}, follow=True)


def address(page, route="upload", *more):
    return reverse(f"exchange:{route}", args=[page.context["upload"].pk, *more])


def downloaded(client, url):
    return b"".join(client.get(url).streaming_content)
