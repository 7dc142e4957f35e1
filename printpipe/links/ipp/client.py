"""IPP requests over HTTP and HTTPS, and what their status codes mean (RFC 8011)."""

import getpass
import http.client
import logging
import ssl
import time
from collections.abc import Mapping
from contextlib import closing, suppress
from enum import IntEnum
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from printpipe.links.ipp.messages import (
    Response,
    Tag,
    Tagged,
    decode_response,
    encode_request,
    values_of,
)
from printpipe.links.link import CONNECT_SECONDS, CutOffError, UnavailableError
from printpipe.problems import PrintpipeError

_log = logging.getLogger(__name__)
_PORT = 631
_SILENT_SECONDS = 300
_BUSY_SECONDS = 3600
_LONGEST_PAUSE = 5
_LONGEST_ANSWER = 16 << 20

_FIRST_ERROR = 0x0100
_VERSION_NOT_SUPPORTED = 0x0503
_BUSY = 0x0507
# timeout, internal-error, service-unavailable, device-error, temporary-error,
# not-accepting-jobs, busy, printer-is-deactivated and too-many-jobs
_PASSING = {0x0405, 0x0500, 0x0502, 0x0504, 0x0505, 0x0506, _BUSY, 0x050A, 0x050B}
_HTTP_ADVICE = {
    401: "printpipe sends no passwords; print through lp:NAME instead.",
    404: "Check the path, which for most printers is /ipp/print.",
    426: "The printer insists on encryption; use ipps://.",
}


class Operation(IntEnum):
    PRINT_JOB = 0x0002
    GET_PRINTER_ATTRIBUTES = 0x000B


class Client:
    """`verify` is whether to check the certificate, or a file of those to trust."""

    def __init__(self, uri: str, verify: bool | str) -> None:
        self.uri = uri
        self._verify = verify
        self._version = (2, 0)

    def request(
        self,
        operation: Operation,
        attributes: Mapping[str, Any],
        job: Mapping[str, Any] | None = None,
        document: Path | None = None,
    ) -> Response:
        """The printer's answer, once it is no longer busy. A refusal is raised."""
        groups = {Tag.OPERATION: self._preamble() | dict(attributes), Tag.JOB: job or {}}
        deadline, pause = time.monotonic() + _BUSY_SECONDS, 0.0
        while True:
            response = self._post(encode_request(self._version, operation, groups), document)
            if response.status < _FIRST_ERROR:
                return response
            if response.status == _VERSION_NOT_SUPPORTED and self._version != (1, 1):
                self._version = (1, 1)
            elif response.status == _BUSY and time.monotonic() < deadline:
                if not pause:
                    _log.info("%s is busy; waiting", self.uri)
                time.sleep(pause := min(2 * pause + 0.1, _LONGEST_PAUSE))
            else:
                raise self._refusal(response)

    def _preamble(self) -> dict[str, Any]:
        user = "anonymous"
        with suppress(OSError, KeyError, ImportError):  # the last is how Windows fails
            user = getpass.getuser()
        return {
            "attributes-charset": Tagged(Tag.CHARSET, "utf-8"),
            "attributes-natural-language": Tagged(Tag.LANGUAGE, "en"),
            "printer-uri": Tagged(Tag.URI, quote(self.uri, safe="%/:?=&[]@+,")),
            "requesting-user-name": name_value(user),
        }

    def _refusal(self, response: Response) -> PrintpipeError:
        words = values_of(response.groups.get(Tag.OPERATION, {}), "status-message", str)
        reason = " ".join([*words, f"(IPP status 0x{response.status:04x})"])
        kind = UnavailableError if response.status in _PASSING else PrintpipeError
        return kind(f"{self.uri} refused: {reason}")

    def _post(self, message: bytes, document: Path | None) -> Response:
        fault = UnavailableError
        try:
            with closing(self._connection()) as connection:
                connection.connect()
                fault = CutOffError if document else fault
                connection.sock.settimeout(_SILENT_SECONDS)
                answer = self._exchange(connection, message, document)
                if answer.status != http.client.OK:
                    passing = answer.status in (408, 429, 500, 502, 503, 504)
                    raise (UnavailableError if passing else PrintpipeError)(
                        f"{self.uri} answered HTTP {answer.status} {answer.reason}",
                        _HTTP_ADVICE.get(answer.status, ""),
                    )
                return decode_response(answer.read(_LONGEST_ANSWER))
        except ssl.SSLCertVerificationError as error:
            raise PrintpipeError(
                f"the certificate of {self.uri} is not trusted: {error.verify_message}",
                'In its queue, set certificate = "FILE.pem", or else verify = false.',
            ) from error
        except (OSError, http.client.IncompleteRead) as error:
            raise fault(
                f"{self.uri} cannot be reached: {getattr(error, 'strerror', None) or error}",
                "Check that the printer is on, and its address.",
            ) from error
        except (http.client.HTTPException, ValueError) as error:
            raise PrintpipeError(f"the answer of {self.uri} is not IPP: {error}") from error

    def _connection(self) -> http.client.HTTPConnection:
        parts = urlsplit(self.uri)
        host, port = parts.hostname or "", parts.port or _PORT
        if parts.scheme == "ipp":
            return http.client.HTTPConnection(host, port, CONNECT_SECONDS)
        return http.client.HTTPSConnection(host, port, timeout=CONNECT_SECONDS, context=self._tls())

    def _tls(self) -> ssl.SSLContext:
        if isinstance(self._verify, str):
            try:
                return ssl.create_default_context(cafile=self._verify)
            except OSError as error:
                message = f"{self._verify} cannot be used as a certificate: {error.strerror}"
                raise PrintpipeError(message) from None
        context = ssl.create_default_context()
        if not self._verify:
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        return context

    def _exchange(
        self, connection: http.client.HTTPConnection, message: bytes, document: Path | None
    ) -> http.client.HTTPResponse:
        path = urlsplit(self.uri)._replace(scheme="", netloc="", fragment="").geturl()
        size = len(message) + (document.stat().st_size if document else 0)
        connection.putrequest("POST", quote(path or "/", safe="%/:?=&@+,"))
        connection.putheader("Content-Type", "application/ipp")
        connection.putheader("Content-Length", str(size))
        # A printer may refuse, and hang up, before it has read the document.
        with suppress(BrokenPipeError, ConnectionResetError):
            connection.endheaders(message)
            if document:
                with document.open("rb") as stream:
                    connection.send(stream)
        return connection.getresponse()


def name_value(text: str) -> Tagged:
    """A name holds at most 255 bytes of UTF-8, and no control characters."""
    plain = "".join(char if char.isprintable() else "?" for char in text)
    return Tagged(Tag.NAME, plain.encode()[:255].decode(errors="ignore"))
