"""The Persian catalogues, one for each area of the product, and the tool that checks and compiles them.

python -m maintenance.localization.catalogue missing [PATH ...]   prints the entries to translate
python -m maintenance.localization.catalogue unused               prints the entries that nothing shows
python -m maintenance.localization.catalogue compile
"""

import argparse
import io
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

HERE = Path(__file__).resolve().parent
SOURCES = (HERE.parent, HERE.parents[1] / "templates")
COMPILED = HERE / "locale" / "fa" / "LC_MESSAGES" / "django.mo"
_KEYWORDS = {
    **DEFAULT_KEYWORDS,
    "gettext_lazy": None,
    "gettext_noop": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
}


def _empty() -> Catalog:
    # The rule is the one in Django's own Persian catalogue: catalogues with different rules do not merge.
    catalog = Catalog(locale="fa", fuzzy=False)
    catalog.mime_headers = [("Plural-Forms", "nplurals=2; plural=(n > 1);")]
    return catalog


def translations() -> Catalog:
    merged = _empty()
    for path in sorted((HERE / "catalogues" / "fa").glob("*.po")):
        with path.open("rb") as file:
            for message in read_po(file, abort_invalid=True):
                if message.id and not merged.get(message.id, message.context):
                    merged.add(message.id, message.string, context=message.context)
    return merged


def _python_of(path: Path) -> bytes:
    from django.utils.translation.template import templatize

    text = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        # What templatize leaves between the calls is not Python, so its indentation would stop the tokenizer.
        text = "\n".join(line.strip() for line in templatize(text).splitlines())
    return text.encode()


def marked(paths: Iterable[Path] = SOURCES) -> Catalog:
    """Every text marked for translation in these files and folders."""
    found = _empty()
    for root in paths:
        for path in [root] if root.is_file() else sorted(root.rglob("*")):
            if path.suffix in {".py", ".html", ".txt"} and "migrations" not in path.parts:
                for _line, text, _comments, context in extract("python", io.BytesIO(_python_of(path)), _KEYWORDS):
                    found.add(text, context=context)
    return found


def _translated(message: Message | None) -> bool:
    if message is None or not message.string:
        return False
    return isinstance(message.string, str) or all(message.string)


def absent(wanted: Catalog, held: Catalog) -> Iterator[Message]:
    return (message for message in wanted if message.id and not _translated(held.get(message.id, message.context)))


def compile_catalogues() -> None:
    COMPILED.parent.mkdir(parents=True, exist_ok=True)
    partial = COMPILED.with_suffix(f".{os.getpid()}.mo")
    with partial.open("wb") as file:
        write_mo(file, translations())
    partial.replace(COMPILED)


def _print(messages: Iterable[Message]) -> None:
    listing, output = _empty(), io.BytesIO()
    for message in messages:
        listing.add(message.id, context=message.context).flags.clear()
    write_po(output, listing, omit_header=True, width=0)
    print(output.getvalue().decode(), end="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["missing", "unused", "compile"])
    parser.add_argument("paths", nargs="*", type=Path, default=SOURCES)
    arguments = parser.parse_args()
    if arguments.action == "compile":
        compile_catalogues()
    elif arguments.action == "missing":
        _print(absent(marked(arguments.paths), translations()))
    else:
        used = marked()
        _print(message for message in translations() if message.id and not used.get(message.id, message.context))


if __name__ == "__main__":
    main()
