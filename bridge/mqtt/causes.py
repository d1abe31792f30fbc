"""Says why a connection to a broker failed, and what to try."""

import errno
import socket
import ssl

from bridge.mqtt.session import MqttSettings

NOT_YET_VALID, EXPIRED, OTHER_HOST, OTHER_ADDRESS = 9, 10, 62, 64  # OpenSSL's results of verifying
NO_ROUTE = (errno.ENETUNREACH, errno.EHOSTUNREACH, errno.ENETDOWN, errno.EHOSTDOWN)
REFUSALS = {
    "Bad user name or password": "it refuses the login ({code}); check `username` and `password`",
    "Client identifier not valid": (
        "it refuses the client id {id} ({code}); set `client_id` to one that it takes"
    ),
    "Banned": "it has banned this client ({code}); ask whoever runs the broker",
    "Retain not supported": "it keeps no retained messages ({code}), and the bridge needs them",
    "QoS not supported": "it does not allow QoS 1 ({code}), and the bridge needs it",
    "Server unavailable": "it takes no clients now ({code}); see the broker's log",
    "Server busy": "it takes no clients now ({code}); see the broker's log",
}


def of_dialling(error: Exception) -> str:
    """The socket or TLS could not be opened."""
    match error:
        case ssl.SSLCertVerificationError():
            advice = "check `ca` and the host name"
            if error.verify_code in (NOT_YET_VALID, EXPIRED):
                advice = "check its dates, and this machine's clock"
            elif error.verify_code in (OTHER_HOST, OTHER_ADDRESS):
                advice = "`server` must have the host name that the certificate has"
            return f"its certificate does not verify ({error.verify_message}); {advice}"
        case ssl.SSLError():
            return f"TLS fails ({error.reason or error}); check the port, `certificate` and `key`"
        case socket.gaierror(errno=socket.EAI_AGAIN):
            return "its host name cannot be looked up, as no name server answers"
        case socket.gaierror() | UnicodeError():
            return "its host name is not known; check `server`"
        case ConnectionResetError():
            return "it hangs up on TLS; check the port, `certificate` and `key`"
        case ConnectionRefusedError():
            return "nothing listens there; check that the broker runs, and `server`"
        case TimeoutError():
            return "nothing answers; check `server`, that its host is on, and any firewall between"
        case OSError() if error.errno in NO_ROUTE:
            return "the network has no way to it; check `server`, and this machine's network"
        case FileNotFoundError() | PermissionError() if error.errno != errno.EPERM:
            return f"`ca`, `certificate` or `key` cannot be read ({error.strerror})"
    return getattr(error, "strerror", None) or str(error)


def of_no_greeting(cause: str, settings: MqttSettings) -> str:
    """The socket was opened, and CONNECT had no answer."""
    if not settings.tls:
        guess = "it may want mqtts://"
    elif settings.certificate:
        guess = "it may not trust the client certificate"
    else:
        guess = "it may want a client certificate"
    return f"{cause}; {guess}, be full, or not be an MQTT port"


def of_refusal(code: str, settings: MqttSettings, client_id: str) -> str:
    """`code` is the broker's answer to CONNECT."""
    if code == "Not authorized":
        # Mosquitto answers so for a wrong login and for a wrong client id alike.
        login = "check" if settings.username else "it may want"
        return (
            f"it refuses the login or the client id {client_id} ({code}); {login} `username` and"
            " `password`, and set `client_id` if it demands a certain one"
        )
    return REFUSALS.get(code, "it refuses the connection ({code})").format(code=code, id=client_id)


def same_id_advice(settings: MqttSettings) -> str:
    """For a broker that hangs up without a reason, as it does when a second client has the id."""
    clash = "; if that repeats, another client may have the same"
    if settings.client_id:
        return f"{clash} `client_id`"
    if settings.username or settings.certificate:
        return f"{clash} user name, on a broker that takes the client id from it"
    return ""
