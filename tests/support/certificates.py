"""A certificate authority in a folder, for tests of mutual TLS."""

from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from ccgd.adapters.settings import Tls

PEM = serialization.Encoding.PEM


class Authority:
    """`Authority(tmp_path).issue("gateway")` gives the `Tls` settings of one party."""

    def __init__(self, folder, name="ca", parent=None, days=30):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.path = folder / f"{name}.pem"
        self._name = _name(name)
        self._key = ec.generate_private_key(ec.SECP256R1())
        signs = x509.KeyUsage(True, False, False, False, False, True, True, False, False)
        role = x509.BasicConstraints(True, None)
        (parent or self)._sign(self.path, name, self._key, days, role, signs)

    def revoke(self, *paths, days=7):
        """Add to the authority's own file a CRL of these certificates, due again in `days`."""
        now = datetime.now(UTC)
        builder = x509.CertificateRevocationListBuilder(
            self._name, now - timedelta(days=2), now + timedelta(days=days)
        )
        for path in paths:
            serial = x509.load_pem_x509_certificate(path.read_bytes()).serial_number
            builder = builder.add_revoked_certificate(
                x509.RevokedCertificateBuilder(serial, now).build()
            )
        with self.path.open("ab") as file:
            file.write(builder.sign(self._key, hashes.SHA256()).public_bytes(PEM))

    def issue(self, name, hosts=("localhost", "127.0.0.1"), days=30, password=None, **settings):
        """A certificate for `name` and `hosts`, either end's. With `days=-1` it has expired."""
        key = ec.generate_private_key(ec.SECP256R1())
        certificate_path = self.folder / f"{name}.pem"
        key_path = self.folder / f"{name}.key"
        names = x509.SubjectAlternativeName([_alternative(host) for host in (name, *hosts)])
        self._sign(certificate_path, name, key, days, x509.BasicConstraints(False, None), names)
        encryption = serialization.NoEncryption()
        if password:
            encryption = serialization.BestAvailableEncryption(password.encode())
        key_path.write_bytes(key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, encryption))
        files = {"certificate": certificate_path, "key": key_path, "ca": self.path}
        return Tls(**files | settings)

    def _sign(self, path, name, key, days, *extensions):
        now = datetime.now(UTC)
        builder = x509.CertificateBuilder(
            issuer_name=self._name,
            subject_name=_name(name),
            public_key=key.public_key(),
            serial_number=x509.random_serial_number(),
            not_valid_before=now - timedelta(days=2),
            not_valid_after=now + timedelta(days=days),
        )
        for extension in (
            *extensions,
            x509.SubjectKeyIdentifier.from_public_key(key.public_key()),
            x509.AuthorityKeyIdentifier.from_issuer_public_key(self._key.public_key()),
        ):
            critical = isinstance(extension, x509.BasicConstraints | x509.KeyUsage)
            builder = builder.add_extension(extension, critical)
        path.write_bytes(builder.sign(self._key, hashes.SHA256()).public_bytes(PEM))


def site_keys(tls):
    """The settings as they are written in a site file."""
    return tls.model_dump(mode="json", exclude_none=True)


def _name(name):
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])


def _alternative(host):
    try:
        return x509.IPAddress(ip_address(host))
    except ValueError:
        return x509.DNSName(host)
