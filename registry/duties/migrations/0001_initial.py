import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import registry.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        ("projects", "0001_initial"),
        ("reporting", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Duty",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("key", models.CharField(max_length=200)),
                ("title", registry.core.fields.MessageField()),
                ("clause", registry.core.fields.MessageField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("report", "Project report"),
                            ("monitoring", "Monitoring report"),
                            ("document", "Document"),
                            ("fieldwork", "Fieldwork"),
                        ],
                        max_length=20,
                    ),
                ),
                ("content", registry.core.fields.ExactJSONField(default=list)),
                ("due", models.DateField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("filed", "With staff"),
                            ("submitted", "Report under review"),
                            ("met", "Met"),
                            ("excused", "Excused"),
                            ("superseded", "Superseded"),
                            ("lapsed", "Lapsed unmet"),
                        ],
                        default="open",
                        max_length=20,
                    ),
                ),
                ("remark", registry.core.fields.MessageField(blank=True)),
                ("done_on", models.DateField(null=True)),
                (
                    "period",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reporting.period"
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="duties", to="projects.project"
                    ),
                ),
            ],
            options={
                "ordering": ["due", "key"],
            },
        ),
        migrations.CreateModel(
            name="DutyReport",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("answers", registry.core.fields.ExactJSONField()),
                ("file_name", models.CharField(blank=True, max_length=200)),
                ("signed_words", models.TextField()),
                ("signed_in", models.CharField(max_length=10)),
                (
                    "attested_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "duty",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reports", to="duties.duty"
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.storedfile"
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("is_accepted", models.BooleanField()),
                ("reason", models.TextField(blank=True)),
                (
                    "report",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="decision", to="duties.dutyreport"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Reminder",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("due", models.DateField()),
                ("is_overdue", models.BooleanField()),
                (
                    "duty",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reminders", to="duties.duty"
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="duty",
            index=models.Index(fields=["status", "due", "key"], name="duties_duty_status_80281c_idx"),
        ),
        migrations.AddIndex(
            model_name="duty",
            index=models.Index(fields=["due", "id"], name="duties_duty_due_9f95d3_idx"),
        ),
        migrations.AddIndex(
            model_name="duty",
            index=models.Index(
                condition=models.Q(("status__in", ["open", "filed", "submitted"])),
                fields=["due", "key"],
                name="unsettled_duties",
            ),
        ),
        migrations.AddIndex(
            model_name="duty",
            index=models.Index(
                condition=models.Q(("status__in", ["open", "filed", "submitted"]), _negated=True),
                fields=["-due", "key"],
                name="closed_duties",
            ),
        ),
        migrations.AddConstraint(
            model_name="duty",
            constraint=models.UniqueConstraint(fields=("project", "key"), name="one_duty_per_key"),
        ),
        migrations.AddConstraint(
            model_name="reminder",
            constraint=models.UniqueConstraint(fields=("duty", "due", "is_overdue"), name="each_reminder_once"),
        ),
    ]
