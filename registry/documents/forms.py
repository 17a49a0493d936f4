from typing import Any

from django import forms

from quantification.messages import say
from registry.documents.folders import Item
from registry.documents.services import Offer
from registry.documents.wording import page_language_field


class FolderForm(forms.Form):
    """Any number of a folder's files and signatures at once, and one document of the operator's own."""

    title = forms.CharField(label=say("What it is"), max_length=200, required=False)
    file = forms.FileField(label=say("Its file"), required=False)
    confidential = forms.BooleanField(label=say("Confidential"), required=False)
    language = page_language_field()

    def __init__(self, *arguments: Any, items: list[Item], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.items = items
        for item in items:
            key, version = item.asked.key, item.version
            if not item.asked.attestation:
                label = say("File for: {title}", title=item.asked.title)
                widget = forms.FileInput({"aria-label": label, "data-missing": item.is_missing})
                self.fields[f"file-{key}"] = forms.FileField(required=False, widget=widget)
                was_confidential = version is not None and version.is_confidential
                self.fields[f"confidential-{key}"] = forms.BooleanField(required=False, initial=was_confidential)
            elif version is None:
                box = forms.CheckboxInput({"aria-describedby": f"words-{key}"})
                self.fields[f"sign-{key}"] = forms.BooleanField(required=False, widget=box)

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"item": item}
            | {
                part: self[name]
                for part in ("file", "confidential", "sign")
                if (name := f"{part}-{item.asked.key}") in self.fields
            }
            for item in self.items
        ]

    def clean(self) -> None:
        if self.errors:
            return
        for item in self.items:
            key, was_confidential = item.asked.key, item.version is not None and item.version.is_confidential
            if self.cleaned_data.get(f"confidential-{key}") and not (
                was_confidential or self.cleaned_data[f"file-{key}"]
            ):
                message = say("This box marks a new file. Choose one, or open the present file's page to mark that.")
                self.add_error(f"file-{key}", message)
        if self.errors:
            return
        if self.cleaned_data["title"] and not self.cleaned_data["file"]:
            self.add_error("file", say("Choose the file."))
        elif not self.offers():
            self.add_error(None, say("Choose a file, or tick a statement to sign."))

    def offers(self) -> list[Offer]:
        data, offers = self.cleaned_data, []
        for key in (item.asked.key for item in self.items):
            file = data.get(field := f"file-{key}")
            if file or data.get(f"sign-{key}"):
                is_confidential = data.get(f"confidential-{key}")
                offers.append(
                    Offer(key, file=file, is_confidential=is_confidential, field=field, language=data["language"])
                )
        if data["file"]:
            offers.append(Offer(title=data["title"], file=data["file"], is_confidential=data["confidential"] or None))
        return offers
