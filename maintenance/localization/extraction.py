"""The method by which `pybabel extract` reads Django templates. `[tool.babel]` in pyproject.toml names it."""

import io
from collections.abc import Iterator
from typing import IO, Any

from babel.messages.extract import extract_python
from django.utils.translation.template import templatize


def extract_template(file: IO[bytes], keywords: Any, comment_tags: Any, options: Any) -> Iterator[Any]:
    # What templatize leaves between the calls is not Python, so its indentation would stop the tokenizer.
    code = "\n".join(line.strip() for line in templatize(file.read().decode()).splitlines())
    return extract_python(io.BytesIO(code.encode()), keywords, comment_tags, options)
