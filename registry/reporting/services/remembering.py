"""Keeping and forgetting an organisation's choices about its files."""

from django.db import transaction

from quantification.intake.options import ReadOptions
from quantification.intake.spec import TableSpec
from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.core.timeline import record
from registry.reporting.memory import answers_in, layout_of, scope_of, topic_of
from registry.reporting.models import Remembered, Upload
from registry.reporting.wording import describe_key

# These say where one file's table is, and nothing about the next.
_NOT_KEPT = ("header_row", "encoding")


def remember(upload: Upload, spec: TableSpec, headers: list[str]) -> None:
    """Called once the file has been read with these answers, so that one which did not work is never kept."""
    layout = layout_of(headers)
    choices = {
        topic_of(answer.key): Remembered(
            organisation_id=upload.organisation_id,
            table=spec.name,
            layout=scope_of(answer.key, layout),
            topic=topic_of(answer.key),
            key=answer.key,
            value=answer.value,
            about=joined([spec.title, describe_key(spec, answer.key)], ": "),
            file_name=upload.name,
        )
        for answer in answers_in(ReadOptions.model_validate(upload.options))
        if answer.key[0] not in _NOT_KEPT
    }
    Remembered.objects.bulk_create(
        [choices[topic] for topic in sorted(choices)],
        update_conflicts=True,
        unique_fields=["organisation", "table", "layout", "topic"],
        update_fields=["value", "file_name", "created_at"],
    )


@transaction.atomic
def forget(actor: Actor, choice: Remembered) -> None:
    """Files that were read with it stay as they are."""
    actor.require_writer(choice.organisation)
    summary = say("Forgot a choice about files: {about}", about=choice.about)
    record(actor, "choice.forgotten", choice, summary, shared=False)
    choice.delete()
