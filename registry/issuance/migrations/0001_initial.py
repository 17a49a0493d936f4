import uuid

import django.db.models.deletion
import django.db.models.expressions
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import registry.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("projects", "0001_initial"),
        ("reporting", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Issuance",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("number", models.PositiveIntegerField()),
                ("standing_revision", models.PositiveIntegerField()),
                ("credits_gross", models.PositiveBigIntegerField()),
                ("credits_pool", models.PositiveBigIntegerField()),
                ("credits_operator", models.PositiveBigIntegerField()),
                ("credits_disallowed", models.PositiveBigIntegerField()),
                ("statement", registry.core.fields.ExactJSONField()),
                (
                    "approved_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "period",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="issuance", to="reporting.period"
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="issuances", to="projects.project"
                    ),
                ),
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reporting.run"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("project", "number"), name="one_issuance_per_number"),
                    models.UniqueConstraint(fields=("project", "standing_revision"), name="one_issuance_per_start"),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "credits_gross",
                                django.db.models.expressions.CombinedExpression(
                                    models.F("credits_pool"), "+", models.F("credits_operator")
                                ),
                            )
                        ),
                        name="issuance_adds_up",
                    ),
                ],
            },
        ),
    ]
