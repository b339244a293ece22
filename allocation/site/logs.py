import logging
import re

SECRET_PARAMETER = re.compile(r"\b(token|code|state)(=|%3D)[^\s&'\"]+")


class WithoutTokens(logging.Formatter):
    """Servers quote the request line when it is malformed, and sign-in links carry their token in it."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return SECRET_PARAMETER.sub(r"\1=[hidden]", super().format(record))
