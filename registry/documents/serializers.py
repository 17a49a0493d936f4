from typing import Any

from rest_framework import serializers

from registry.documents.models import Version


class PublicDocumentSerializer(serializers.ModelSerializer[Version]):
    sha256 = serializers.CharField(source="file_id")
    size = serializers.IntegerField(source="file.size", help_text="In bytes.")
    organisation_name = serializers.CharField(source="organisation.name")
    url = serializers.CharField(source="public_url")
    signed_words = serializers.CharField(help_text="An attestation as its signer read it.")
    signed_in = serializers.CharField(help_text="The language of `signed_words`.")

    class Meta:
        model = Version
        fields = [
            *("id", "project", "period", "key", "number", "title", "clause", "file_name", "sha256", "size"),
            *("attestation", "signed_words", "signed_in", "organisation_name", "created_at", "url"),
        ]


class DocumentSerializer(PublicDocumentSerializer):
    supplied_by = serializers.CharField(source="supplied_by.name")
    is_confidential = serializers.BooleanField()
    url = serializers.HyperlinkedIdentityField("api:document-download")  # type: ignore[assignment]

    class Meta(PublicDocumentSerializer.Meta):
        fields = [*PublicDocumentSerializer.Meta.fields, "supplied_by", "is_confidential"]


class FolderItemSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(source="asked.key")
    title = serializers.CharField(source="asked.title")
    clause = serializers.CharField(source="asked.clause")
    attestation = serializers.CharField(source="asked.attestation", help_text="The text to sign. Empty for a file.")
    is_missing = serializers.BooleanField(help_text="The protocol requires it, and nothing answers it.")
    due_on = serializers.DateField(source="due", allow_null=True)
    version = DocumentSerializer(allow_null=True)


class FolderSerializer(serializers.Serializer[Any]):
    items = FolderItemSerializer(many=True)


class SupplyDocumentSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(required=False, help_text="The key of a document that the folder lists.")
    title = serializers.CharField(required=False, max_length=200, help_text="In place of a key, for an extra document.")
    file = serializers.FileField()
    is_confidential = serializers.BooleanField(
        allow_null=True, default=None, help_text="Left out, it keeps the mark of the version before."
    )


class SignAttestationSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()


class ConfidentialMarkSerializer(serializers.Serializer[Any]):
    is_confidential = serializers.BooleanField()
