# What SQLite, OpenSSL, libyaml, pydantic and the protocols' specifications say.
sqlite.full: [database or disk is full, el disco está lleno]
sqlite.io: [disk I/O error, error de entrada/salida del disco]
sqlite.malformed: [database disk image is malformed, la base de datos está corrupta]
sqlite.not_a_database: [file is not a database, el fichero no es una base de datos]
sqlite.locked: [database is locked, la base de datos está bloqueada]
sqlite.cannot_open: [unable to open database file, no se puede abrir la base de datos]
sqlite.read_only: [attempt to write a readonly database, la base de datos es de solo lectura]
x509.expired: [certificate has expired, el certificado ha caducado]
x509.not_yet: [certificate is not yet valid, el certificado aún no es válido]
x509.self_signed: [self-signed certificate, certificado autofirmado]
x509.self_signed_chain:
  - self-signed certificate in certificate chain
  - hay un certificado autofirmado en la cadena
x509.no_issuer: [unable to get local issuer certificate, no lo firma ninguna autoridad conocida]
x509.signature: [certificate signature failure, la firma del certificado no es válida]
x509.revoked: [certificate revoked, certificado revocado]
x509.purpose: [unsuitable certificate purpose, el certificado no sirve para este uso]
x509.host:
  - Hostname mismatch, certificate is not valid for {name}.
  - el certificado no es válido para {name}
x509.address:
  - IP address mismatch, certificate is not valid for {name}.
  - el certificado no es válido para {name}
ssl.version: [wrong version number, el otro extremo no habla TLS]
ssl.unsupported: [unsupported protocol, versión de TLS no admitida]
ssl.no_cipher: [no shared cipher, no hay ningún cifrado en común]
ssl.no_certificate: [peer did not return a certificate, el otro extremo no presentó certificado]
ssl.eof: [unexpected eof while reading, la conexión se cerró de improviso]
ssl.unknown_ca:
  - tlsv1 alert unknown ca
  - el otro extremo no conoce a nuestra autoridad de certificación
ssl.required: [tlsv13 alert certificate required, el otro extremo exige un certificado]
ssl.alert_version: [tlsv1 alert protocol version, el otro extremo no admite nuestra versión de TLS]
ssl.alert_expired:
  - "{version} alert certificate expired"
  - el otro extremo da por caducado nuestro certificado ({version})
ssl.alert_bad:
  - "{version} alert bad certificate"
  - el otro extremo rechaza nuestro certificado ({version})
ssl.alert_handshake:
  - "{version} alert handshake failure"
  - el otro extremo rechaza la negociación ({version})
ssl.unreadable: [unreadable, ilegible]
yaml.mapping_values:
  - mapping values are not allowed in this context
  - aquí no puede empezar un valor
yaml.token:
  - found character that cannot start any token
  - hay un carácter que no puede ir al principio
yaml.expected_either: ["did not find expected {one} or {other}", "se esperaba {one} o {other}"]
yaml.expected_key: [did not find expected key, se esperaba una clave]
yaml.expected_dash: [did not find expected '-' indicator, se esperaba un '-']
yaml.expected_content: [did not find expected node content, se esperaba un valor]
yaml.expected_colon: [could not find expected ':', se esperaba ':']
yaml.expected_digits: [did not find expected hexdecimal number, se esperaba un número hexadecimal]
yaml.expected_name:
  - did not find expected alphabetic or numeric character
  - se esperaba una letra o una cifra
yaml.end: [found unexpected end of stream, el fichero acaba antes de tiempo]
yaml.escape: [found unknown escape character, hay una secuencia de escape desconocida]
yaml.alias: [found undefined alias, se usa un ancla que no existe]
yaml.second_anchor: [second occurrence, hay un ancla repetida]
yaml.document: [but found another document, hay otro documento]
yaml.sequence:
  - block sequence entries are not allowed in this context
  - aquí no puede empezar una lista
pydantic.pattern: ["must match pattern {pattern}", "debe ajustarse al patrón {pattern}"]
pydantic.choices: ["must be {choices} or {last}", "debe ser {choices} o {last}"]
pydantic.choice: ["must be {choices}", "debe ser {choices}"]
pydantic.required: [Field required, falta]
pydantic.extra: [Extra inputs are not permitted, no se admite]
pydantic.number: [Input should be a valid number, debe ser un número]
pydantic.finite: [Input should be a finite number, debe ser un número finito]
pydantic.text: [Input should be a valid string, debe ser un texto]
pydantic.above: ["Input should be greater than {limit}", "debe ser mayor que {limit}"]
pydantic.least: ["Input should be greater than or equal to {limit}", "debe ser al menos {limit}"]
pydantic.most: ["Input should be less than or equal to {limit}", "debe ser como mucho {limit}"]
pydantic.long:
  - String should have at most {count} characters
  - debe tener como mucho {count} caracteres
modbus.unknown: [unknown, desconocida]
modbus.1: [illegal function, función no admitida]
modbus.2: [illegal address, dirección no válida]
modbus.3: [illegal value, valor no válido]
modbus.4: [device failure, fallo del equipo]
modbus.5: [acknowledge, petición en curso]
modbus.6: [device busy, equipo ocupado]
modbus.8: [memory parity error, error de paridad de memoria]
modbus.10: [gateway path unavailable, el conversor no tiene ruta]
modbus.11: [gateway target silent, el equipo tras el conversor no responde]
mqtt.not_authorised: [not authorized, no autorizado]
mqtt.bad_login: [bad user name or password, usuario o contraseña incorrectos]
mqtt.unavailable: [server unavailable, servidor no disponible]
mqtt.client_id: [client identifier not valid, identificador de cliente no válido]
zip.not_one: [File is not a zip file, no es un ZIP válido]
workbook.unknown: [Cannot detect file format, formato no reconocido]
workbook.password: [Workbook is password protected, el libro tiene contraseña]
json.value:
  - "Expecting value: line {line} column {column} (char {place})"
  - se esperaba un valor en la línea {line}, columna {column} (carácter {place})
json.delimiter:
  - "Expecting {sign} delimiter: line {line} column {column} (char {place})"
  - se esperaba {sign} en la línea {line}, columna {column} (carácter {place})
