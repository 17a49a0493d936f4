"""Downloading audit bundles, and forging them as a dishonest registry might."""

import hashlib
import io
import json
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.test import Client
from django.urls import reverse

from tests.support.world import work_off_jobs


def download(issuance, folder):
    work_off_jobs()
    response = Client(SERVER_NAME="localhost").get(reverse("bundle-file", args=[issuance.id]))
    assert response.status_code == 200
    path = folder / f"{issuance.id}.zip"
    path.write_bytes(b"".join(response.streaming_content))
    return path


class Forgery:
    """A copy of a bundle. Each method returns it, and `save` its path."""

    def __init__(self, path):
        self.path = path.with_name("forged.zip")
        with zipfile.ZipFile(path) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}

    def edit(self, name, change):
        data = json.loads(self.files[name])
        change(data)
        self.files[name] = json.dumps(data).encode()
        return self

    def tables(self):
        return {name: pq.read_table(io.BytesIO(data)) for name, data in self.files.items() if name.endswith(".parquet")}

    def change_table(self, name, column, change):
        """Changes one value: the first that counts."""
        table = self.tables()[name]
        values, reasons = table[column].to_pylist(), table["set_aside"].to_pylist()
        row = next(row for row, value in enumerate(values) if not reasons[row] and (value or column == "set_aside"))
        values[row] = change(values[row])
        field = table.schema.field(column)
        table = table.set_column(table.column_names.index(column), field, pa.array(values, field.type))
        pq.write_table(table, written := io.BytesIO())
        self.files[name] = written.getvalue()
        return self

    def fit_hashes(self):
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items() if "manifest" not in name}
        return self.edit("manifest.json", lambda manifest: manifest.update(files=hashes))

    def sign_anew(self):
        key = Ed25519PrivateKey.generate()
        public_key = key.public_key().public_bytes_raw().hex()
        self.fit_hashes().edit("manifest.json", lambda manifest: manifest.update(public_key=public_key))
        self.files["manifest.sig"] = key.sign(self.files["manifest.json"])
        return self

    def save(self):
        with zipfile.ZipFile(self.path, "w") as archive:
            for name, data in self.files.items():
                archive.writestr(name, data)
        return self.path


def failure(verdict):
    """The step that failed, and its faults as one text."""
    assert not verdict.passed
    return verdict.steps[-1].name, " ".join(verdict.steps[-1].faults)
