"""The packet of a retained message at QoS 0, which nearly all of the bridge's messages are.

paho takes longer to make one than the bridge takes to read, check and render what it carries.
"""

from bridge.mqtt.session import Message

RETAINED_PUBLISH = b"\x31"
NO_PROPERTIES = b"\x00"
EXPIRY_PROPERTY = b"\x05\x02"  # the size of the properties, and the only one's identifier


def is_plain(message: Message) -> bool:
    answerable = message.response_topic is not None or message.correlation is not None
    return message.retain and not message.qos and not answerable


def plain_packet(message: Message, modern: bool) -> bytes:
    topic, properties = message.topic.encode(), b""
    if modern:
        expiry = message.expiry
        properties = EXPIRY_PROPERTY + expiry.to_bytes(4) if expiry else NO_PROPERTIES
    body = len(topic).to_bytes(2) + topic + properties + message.payload
    return RETAINED_PUBLISH + _variable_integer(len(body)) + body


def _variable_integer(number: int) -> bytearray:
    digits = bytearray()
    while number > 0x7F:
        digits.append(number & 0x7F | 0x80)
        number >>= 7
    digits.append(number)
    return digits
