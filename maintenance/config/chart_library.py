"""plotly.js without the kinds of chart that no page draws, which are three quarters of it.

The `plotly` package holds only the full bundle. That is a list of modules, each run when another calls it, and its
last one registers every kind of chart. With only bars registered (lines and points are in the core), the modules that
nothing calls can be left out, as in plotly's own partial bundles.
"""

import re

NAME = "plotly/plotly.min.js"
_ID = r"[\w$]+"
_ENTRY = re.compile(rf"var {_ID}=({_ID})\(\({_ID},{_ID}\)=>\{{var ({_ID})={_ID}\(\);\2\.register\(\[{_ID}\(\)(,[^]]+)]")
_CALL = re.compile(rf"(?<![\w$])({_ID})\(\)")
# A module written for `import` has no place of its own in the list. It follows another, and is called in the same way.
_DEFINITION = re.compile(rf"[ ,]({_ID})={_ID}\(\(?[\w$,]*\)?=>")


def trimmed(bundle: str) -> str:
    """A bundle that is laid out in another way stays whole."""
    entry = _ENTRY.search(bundle, max(0, len(bundle) - 20_000))
    if entry is None:
        return bundle
    head, *modules = re.split(rf"(?=var {_ID}={re.escape(entry[1])}\()", bundle[: entry.start()])
    tail = bundle[entry.start() : entry.start(3)] + bundle[entry.end(3) :]
    places: dict[str, set[int]] = {}
    for place, module in enumerate(modules):
        for name in _DEFINITION.findall(module):
            places.setdefault(name, set()).add(place)
    kept: set[int] = set()
    unread = [tail]
    while unread:
        called = {place for name in _CALL.findall(unread.pop()) for place in places.get(name, ())} - kept
        kept |= called
        unread += [modules[place] for place in called]
    slim = "".join([head, *(modules[place] for place in sorted(kept)), tail])
    return slim if all(f'moduleType:"trace",name:"{kind}"' in slim for kind in ("scatter", "bar")) else bundle
