"""Writing a bundle, and opening one that may be damaged or hostile."""

import hashlib
import shutil
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from quantification.bundles import layout
from quantification.bundles.signing import MAX_DOCUMENT_BYTES, M, is_signed, parse_document, public_half
from quantification.errors import InputError
from quantification.intake.archives import open_zip

Content = bytes | Path


class BundleWriter:
    """The same files and key give the same bytes, so a lost bundle comes back as it was."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._hashes: dict[str, str] = {}

    def add(self, name: str, content: Content) -> None:
        if name in self._hashes:
            return
        member = zipfile.ZipInfo(name)
        member.external_attr = 0o644 << 16
        if isinstance(content, bytes):
            self._archive.writestr(member, content, zipfile.ZIP_DEFLATED)
            self._hashes[name] = hashlib.sha256(content).hexdigest()
            return
        with content.open("rb") as source, self._archive.open(member, "w") as target:
            shutil.copyfileobj(source, target)
            source.seek(0)
            self._hashes[name] = hashlib.file_digest(source, "sha256").hexdigest()

    def sign(self, key: Ed25519PrivateKey, registry: str) -> None:
        manifest = layout.Manifest(
            kind="tallywood-bundle",
            format=layout.FORMAT,
            registry=registry,
            public_key=public_half(key),
            files=dict(sorted(self._hashes.items())),
        )
        text = manifest.model_dump_json(indent=2).encode()
        self.add(layout.MANIFEST, text)
        self.add(layout.SIGNATURE, key.sign(text))


@contextmanager
def write_bundle(file: IO[bytes], key: Ed25519PrivateKey, *, registry: str) -> Iterator[BundleWriter]:
    with zipfile.ZipFile(file, "w") as archive:
        writer = BundleWriter(archive)
        yield writer
        writer.sign(key, registry)


class Bundle:
    """No name in the archive is ever used as a path."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self._name = archive, name
        self._members = Counter(member.filename for member in archive.infolist() if not member.filename.endswith("/"))
        if twice := [member for member, count in self._members.items() if count > 1]:
            raise InputError(f"The archive holds {twice[0]} twice, so it is unclear which is meant.", file=name)
        if layout.MANIFEST not in self._members:
            raise InputError(f"This is no audit bundle: it has no {layout.MANIFEST} at its top.", file=name)
        if (found := self.document(layout.Format, layout.MANIFEST).format) != layout.FORMAT:
            message = f"The bundle has format {found}, and this Tallywood reads format {layout.FORMAT}. Upgrade it."
            raise InputError(message, file=name)
        self.manifest = self.document(layout.Manifest, layout.MANIFEST)

    def _open(self, member: str) -> IO[bytes]:
        if member not in self._members:
            raise InputError(f"The bundle has no {member}.", file=self._name)
        return self._archive.open(member)

    def read(self, member: str) -> bytes:
        with self._open(member) as stream:
            content = stream.read(MAX_DOCUMENT_BYTES + 1)
        if len(content) > MAX_DOCUMENT_BYTES:
            raise InputError(f"{member} has more than {MAX_DOCUMENT_BYTES // 10**6} MB.", file=self._name)
        return content

    def document(self, model: type[M], member: str) -> M:
        return parse_document(model, self.read(member), what=f"a bundle's {member}", name=self._name)

    @contextmanager
    def unpacked(self, member: str) -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "member"
            with self._open(member) as source, path.open("wb") as target:
                shutil.copyfileobj(source, target)
            yield path

    def signature_faults(self) -> Iterator[str]:
        if layout.SIGNATURE not in self._members:
            yield f"The bundle has no {layout.SIGNATURE}."
        elif not is_signed(self.read(layout.MANIFEST), self.read(layout.SIGNATURE), self.manifest.public_key):
            yield "The manifest was changed after it was signed."

    def hash_faults(self) -> Iterator[str]:
        for member, sha256 in self.manifest.files.items():
            if member not in self._members:
                yield f"{member} is missing."
            elif self._sha256(member) != sha256:
                yield f"{member} was changed after the manifest was made."
        for member in sorted(self._members.keys() - {*self.manifest.files, layout.MANIFEST, layout.SIGNATURE}):
            yield f"{member} is not in the manifest."

    def _sha256(self, member: str) -> str:
        digest = hashlib.sha256()
        with self._open(member) as stream:
            while chunk := stream.read(2**20):
                digest.update(chunk)
        return digest.hexdigest()


@contextmanager
def open_bundle(path: Path) -> Iterator[Bundle]:
    with open_zip(path, name=str(path)) as archive:
        yield Bundle(archive, str(path))
