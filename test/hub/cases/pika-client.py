"""A hub client that shares no code with emsctl: acknowledges one message, then sends one."""

import json
import ssl
import sys
from urllib.parse import urlparse

import pika

settings, own = json.loads(sys.argv[1]), json.loads(sys.argv[2])
me = own["senderID"]
address = urlparse(settings["hub.endpoint"])
tls = ssl.create_default_context(cafile=settings["hub.ca"])
tls.load_cert_chain(settings["hub.cert"], settings["hub.key"])
connection = pika.BlockingConnection(
    pika.ConnectionParameters(
        address.hostname,
        address.port,
        settings["hub.vhost"],
        pika.credentials.ExternalCredentials(),
        ssl_options=pika.SSLOptions(tls, "localhost"),
    )
)
channel = connection.channel()
channel.confirm_delivery()


def publish(envelope):
    properties = pika.BasicProperties(content_type="application/json", delivery_mode=2)
    channel.basic_publish("hubsante", me, json.dumps(envelope).encode(), properties)


def receive(queue):
    method, properties, body = next(channel.consume(f"{me}.{queue}", inactivity_timeout=60))
    channel.basic_ack(method.delivery_tag)
    channel.cancel()
    envelope = json.loads(body)
    return envelope, envelope["content"][0]["jsonContent"]["embeddedJsonContent"]["message"], properties


theirs, message, properties = receive("message")
ack = {
    "messageId": f"{me}_ack",
    "sender": {"name": me, "URI": f"hubex:{me}"},
    "sentAt": own["dateTimeSent"],
    "kind": "Ack",
    "status": "Exercise",
    "recipient": [{"name": theirs["senderID"], "URI": f"hubex:{theirs['senderID']}"}],
    "reference": {"distributionID": theirs["distributionID"]},
}
content = [{"jsonContent": {"embeddedJsonContent": {"message": ack}}}]
publish({**own, "distributionID": f"{me}_ack", "distributionKind": "Ack", "content": content})
publish(own)
acknowledged = receive("ack")[1]["reference"]["distributionID"]
connection.close()
word = message["customContent"]["word"]
print(json.dumps({"word": word, "deliveryMode": properties.delivery_mode, "acknowledged": acknowledged}))
