export const KMEHR = 'http://www.ehealth.fgov.be/standards/kmehr/schema/v1';

export const id = (value) => `<id S="ID-KMEHR" SV="1.0">${value}</id>`;
export const cd = (code, more = '') => `<cd S="LOCAL" SV="1.0" SL="TEST"${more}>${code}</cd>`;

const party = `<hcparty><id S="ID-HCPARTY" SV="1.0">79999165</id>${cd('service')}<name>Test service</name></hcparty>`;

export const HEADER = `<header>
<standard><cd S="CD-STANDARD" SV="1.32">20200901</cd></standard>${id('test.1')}
<date>2026-03-14</date><time>12:00:00</time>
<sender>${party}</sender>
<recipient>${party}</recipient>
</header>`;

export const FOLDER = `<folder>${id(1)}
<patient><id S="ID-PATIENT" SV="1.0">00010199747</id>
<firstname>Zoé</firstname><familyname>Testpatiënt</familyname>
<birthdate><date>1900-01-01</date></birthdate>
<sex><cd S="CD-SEX" SV="1.1">female</cd></sex>
<address><cd S="CD-ADDRESS" SV="1.0">home</cd><zip>1000</zip><city>Testville</city><street>Teststraat</street><housenumber>3</housenumber></address>
</patient>
<transaction>${id(1)}${cd('a', ' DN="Part A"')}
<date>2026-03-14</date><time>10:42:00</time>
<author>${party}</author><iscomplete>true</iscomplete><isvalidated>false</isvalidated>
<item>${id(1)}${cd('complaint')}<content><text L="fr">Douleur &amp; dyspnée</text></content></item>
<heading>${id(1)}${cd('vitals')}
<item>${id(2)}${cd('hr', ' DN="Heart rate"')}<content><decimal>112</decimal><unit><cd S="CD-UNIT" SV="1.7">bpm</cd></unit></content></item>
<item>${id(3)}${cd('seen')}<content><date>2026-03-14</date><time>10:02:11</time></content></item>
</heading>
</transaction>
</folder>`;

export const MESSAGE = `<kmehrmessage xmlns="${KMEHR}">\n${HEADER}\n${FOLDER}\n</kmehrmessage>`;

const NAMESPACES =
  'xmlns:e="urn:be:fgov:ehealth:emsr:consultation:v2" xmlns:c="urn:be:fgov:ehealth:emsr:core:v2" ' +
  'xmlns:s="urn:be:fgov:ehealth:commons:core:v2"';

export const field = (name, ...content) => `<c:${name}>${content.join('')}</c:${name}>`;

export const envelope = (body) =>
  `<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body>\n${body}\n</soap:Body></soap:Envelope>`;

export const request = (stem, criteria, attributes = 'Offset="0" MaxElements="10"', etk = '') =>
  `<e:${stem}Request ${NAMESPACES} Id="id-1" IssueInstant="2026-03-01T10:00:00Z" ${attributes}>${etk}
<e:Criteria>${criteria}</e:Criteria>
</e:${stem}Request>`;

export function reply(stem, codes, content = '', message = '') {
  const nested = codes.reduceRight(
    (inner, code) =>
      `<s:StatusCode Value="urn:be:fgov:ehealth:2.0:status:${code}">${inner}</s:StatusCode>`,
    '',
  );
  const text = message && `<s:StatusMessage>${message}</s:StatusMessage>`;
  return envelope(
    `<e:${stem} ${NAMESPACES} Id="_1" IssueInstant="2026-03-01T10:00:00Z" Offset="0" MaxElements="100">` +
      `<s:Status>${nested}${text}</s:Status>${content}</e:${stem}>`,
  );
}

export const sealedKmehr = (sealed) =>
  `<e:Kmehr><c:Kmehrmessage xmlns="${KMEHR}">${HEADER}<Base64EncryptedData><cd S="CD-ENCRYPTION-METHOD" SV="1.0">CMS</cd>` +
  `<Base64EncryptedValue>${sealed.toString('base64')}</Base64EncryptedValue></Base64EncryptedData></c:Kmehrmessage></e:Kmehr>`;
