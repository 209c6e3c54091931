import re


class CodeConverter:
    """A fleet's or machine's code as one step of an address.

    Servers decode %2F before routing and browsers resolve dots, so these are written with a tilde: A/B is A~2FB.
    """

    regex = "[^/\x00]+"

    def to_python(self, text: str) -> str:
        return re.sub("~(2E|2F|7E)", lambda match: chr(int(match[1], 16)), text)

    def to_url(self, code: str) -> str:
        return re.sub(r"[/~]|^\.", lambda match: f"~{ord(match[0]):X}", str(code))
