"""server.py starttls|implicit USER PASSWORD

Runs aiosmtpd on loopback until stdin closes, and prints its port. It writes the
certificate of its authority to `authority.pem`, and a mail's text to `mail`.
"""

import asyncio
import email
import email.policy
import ssl
import sys
from pathlib import Path

import trustme
from aiosmtpd.smtp import SMTP, AuthResult, Envelope, LoginPassword, Session


class Inbox:
    async def handle_DATA(self, _: SMTP, __: Session, envelope: Envelope) -> str:
        data = envelope.original_content or b""
        mail = email.message_from_bytes(data, policy=email.policy.default)
        Path("mail").write_text(f"{mail['Subject']}\n{mail.get_content()}", "utf-8")
        return "250 OK"


def private_tls() -> ssl.SSLContext:
    authority = trustme.CA()
    authority.cert_pem.write_to_path("authority.pem")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    return context


async def serve(mode: str, user: str, password: str) -> None:
    tls, is_implicit = private_tls(), mode == "implicit"
    login = LoginPassword(user.encode(), password.encode())

    def authenticate(*arguments: object) -> AuthResult:
        return AuthResult(success=arguments[-1] == login, handled=False)

    def connection() -> SMTP:
        return SMTP(
            Inbox(),
            hostname="localhost",
            tls_context=None if is_implicit else tls,
            require_starttls=not is_implicit,
            authenticator=authenticate,
            auth_required=True,
            # aiosmtpd knows only of the TLS that it started itself.
            auth_require_tls=not is_implicit,
        )

    server = await asyncio.get_running_loop().create_server(
        connection, "127.0.0.1", 0, ssl=tls if is_implicit else None
    )
    print(server.sockets[0].getsockname()[1], flush=True)
    await asyncio.to_thread(sys.stdin.read)


if __name__ == "__main__":
    asyncio.run(serve(*sys.argv[1:]))
