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
        ("accounts", "0001_initial"),
        ("core", "0001_initial"),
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
        ),
        migrations.CreateModel(
            name="Cancellation",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("ranges", registry.core.fields.ExactJSONField()),
                ("quantity", models.PositiveBigIntegerField()),
                ("reason", models.TextField()),
                (
                    "status",
                    models.CharField(
                        choices=[("proposed", "Proposed"), ("approved", "Approved"), ("rejected", "Rejected")],
                        default="proposed",
                        max_length=20,
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="cancellations", to="projects.project"
                    ),
                ),
                (
                    "proposed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "issuance",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="corrections",
                        to="issuance.issuance",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Reversal",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("number", models.PositiveIntegerField()),
                ("programme", models.CharField(max_length=20)),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("notice", "The operator's notice"),
                            ("finding", "A verifier's finding"),
                            ("staff", "Registry staff"),
                            ("period", "An approved report"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Awaits a ruling"),
                            ("owed", "Owed by the operator"),
                            ("deficit", "Pool in deficit"),
                            ("settled", "Settled"),
                            ("dismissed", "Dismissed"),
                        ],
                        default="open",
                        max_length=20,
                    ),
                ),
                (
                    "cause",
                    models.CharField(
                        blank=True, choices=[("unavoidable", "Unavoidable"), ("avoidable", "Avoidable")], max_length=20
                    ),
                ),
                ("quantity", models.PositiveBigIntegerField(default=0)),
                ("verified", models.PositiveBigIntegerField(default=0)),
                ("compensated", models.PositiveBigIntegerField(default=0)),
                ("terminates", models.BooleanField(default=False)),
                ("is_disputed", models.BooleanField(default=False)),
                ("ruled_at", models.DateTimeField(null=True)),
                ("due_on", models.DateField(null=True)),
                ("defaulted_at", models.DateTimeField(null=True)),
                ("passed_to_pool", models.BooleanField(default=False)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reversals", to="projects.project"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Compensation",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("pool", "Retired from the pool"),
                            ("operator", "Retired by the operator"),
                            ("payment", "Paid by the operator"),
                        ],
                        max_length=20,
                    ),
                ),
                ("credits", models.PositiveBigIntegerField()),
                ("usd", models.DecimalField(decimal_places=2, max_digits=18, null=True)),
                ("reference", models.CharField(blank=True, max_length=200)),
                (
                    "reversal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="compensations",
                        to="issuance.reversal",
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
            },
        ),
        migrations.CreateModel(
            name="Bar",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("lifted_at", models.DateTimeField(null=True)),
                ("lifted_because", registry.core.fields.MessageField(blank=True)),
                (
                    "operator",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "reversal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="bars", to="issuance.reversal"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ReversalNote",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("notice", "The operator's notice"),
                            ("finding", "A verifier's finding"),
                            ("staff", "Noted by staff"),
                            ("period", "An approved report"),
                            ("ruling", "Ruling"),
                            ("dispute", "The operator's dispute"),
                            ("default", "Failure to compensate"),
                        ],
                        max_length=20,
                    ),
                ),
                ("text", registry.core.fields.MessageField()),
                ("credits", models.PositiveBigIntegerField(null=True)),
                ("file_name", models.CharField(blank=True, max_length=200)),
                (
                    "file",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.storedfile"
                    ),
                ),
                (
                    "issuance",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="issuance.issuance"
                    ),
                ),
                (
                    "reversal",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="notes", to="issuance.reversal"
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
            },
        ),
        migrations.AddConstraint(
            model_name="issuance",
            constraint=models.UniqueConstraint(fields=("project", "number"), name="one_issuance_per_number"),
        ),
        migrations.AddConstraint(
            model_name="issuance",
            constraint=models.UniqueConstraint(fields=("project", "standing_revision"), name="one_issuance_per_start"),
        ),
        migrations.AddConstraint(
            model_name="issuance",
            constraint=models.CheckConstraint(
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
        ),
        migrations.AddConstraint(
            model_name="cancellation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("status", "approved"), _negated=True),
                    models.Q(
                        ("decided_by__isnull", False), models.Q(("decided_by", models.F("proposed_by")), _negated=True)
                    ),
                    _connector="OR",
                ),
                name="cancellation_takes_two",
            ),
        ),
        migrations.AddIndex(
            model_name="reversal",
            index=models.Index(fields=["status", "programme"], name="issuance_re_status_3214d3_idx"),
        ),
        migrations.AddConstraint(
            model_name="reversal",
            constraint=models.UniqueConstraint(fields=("project", "number"), name="one_reversal_per_number"),
        ),
        migrations.AddConstraint(
            model_name="reversal",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "open")), fields=("project",), name="one_open_reversal"
            ),
        ),
    ]
