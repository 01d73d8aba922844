"""Signs a SMUREG request with zeep and xmlsec, under a SAML token, and posts it.

Arguments: URL BODY TOKEN KEY CA. The key is a PEM file in the clear, and no WSDL is read.
"""

import sys
from datetime import datetime, timedelta, timezone

import xmlsec
from lxml import etree
from zeep import ns
from zeep.transports import Transport
from zeep.wsse.signature import _signature_prepare
from zeep.wsse.utils import WSU, get_security_header

SAML_PROFILE = "http://docs.oasis-open.org/wss/oasis-wss-saml-token-profile-1.0"
ACTION = "urn:be:fgov:ehealth:smuregsdsws:protocol:v1:saveIntervention"


def read_xml(path):
    with open(path, "rb") as file:
        return etree.fromstring(file.read())


url, body, token, key, ca = sys.argv[1:]

envelope = etree.Element(etree.QName(ns.SOAP_ENV_11, "Envelope"), nsmap={"soap": ns.SOAP_ENV_11})
etree.SubElement(envelope, etree.QName(ns.SOAP_ENV_11, "Body")).append(read_xml(body))
security = get_security_header(envelope)
security.set(etree.QName(ns.SOAP_ENV_11, "mustUnderstand"), "1")
now = datetime.now(timezone.utc)
created, expires = (time.isoformat(timespec="seconds") for time in (now, now + timedelta(minutes=1)))
security.append(WSU.Timestamp(WSU.Created(created), WSU.Expires(expires)))

_, reference, certificate = _signature_prepare(
    envelope,
    xmlsec.Key.from_file(key, xmlsec.KeyFormat.PEM),
    xmlsec.Transform.RSA_SHA256,
    xmlsec.Transform.SHA256,
)
certificate.getparent().remove(certificate)
assertion = read_xml(token)
security.insert(0, assertion)
identifier = etree.SubElement(reference, etree.QName(ns.WSSE, "KeyIdentifier"))
identifier.set("ValueType", f"{SAML_PROFILE}#SAMLAssertionID")
identifier.text = assertion.get("AssertionID")

transport = Transport()
transport.session.trust_env = False
transport.session.verify = ca
headers = {"Content-Type": "text/xml; charset=utf-8", "SOAPAction": f'"{ACTION}"'}
reply = transport.post(url, etree.tostring(envelope), headers)
if etree.fromstring(reply.content).findtext(".//{*}acknowledged") != "true":
    sys.exit(reply.text)
print("accepted")
