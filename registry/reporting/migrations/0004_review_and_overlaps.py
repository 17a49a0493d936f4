import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import registry.core.fields


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_idempotentrequest_apitoken_scopes_invitation"),
        ("core", "0002_change_mail_auditevent_also_for"),
        ("projects", "0003_lifecycle"),
        ("reporting", "0003_extent"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="checked_rows",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.storedfile"
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="inventory_breakdowns",
            field=registry.core.fields.ExactJSONField(default=list),
        ),
        migrations.AddField(
            model_name="run",
            name="inventory_checks",
            field=registry.core.fields.ExactJSONField(default=list),
        ),
        migrations.AddField(
            model_name="upload",
            name="glance",
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.job"),
        ),
        migrations.AddField(
            model_name="upload",
            name="organisation",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="preview",
            field=registry.core.fields.ExactJSONField(null=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="remembered",
            field=registry.core.fields.ExactJSONField(default=list),
        ),
        migrations.CreateModel(
            name="Footprint",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cell", models.IntegerField(db_index=True)),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="reporting.upload"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Overlap",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("key", models.CharField(max_length=64, unique=True)),
                ("kind", models.CharField(choices=[("land", "Land"), ("trees", "Trees")], max_length=10)),
                ("hectares", models.FloatField(null=True)),
                ("first_trees", models.PositiveIntegerField(null=True)),
                ("second_trees", models.PositiveIntegerField(null=True)),
                (
                    "ruling",
                    models.CharField(
                        blank=True, choices=[("both", "Both"), ("first", "First"), ("second", "Second")], max_length=10
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("ruled_at", models.DateTimeField(null=True)),
                (
                    "first",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="projects.project"
                    ),
                ),
                (
                    "ruled_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "second",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="projects.project"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Comparison",
            fields=[
                ("key", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "rows",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.storedfile"
                    ),
                ),
                (
                    "overlap",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reporting.overlap"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Remembered",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("table", models.CharField(max_length=100)),
                ("layout", models.CharField(blank=True, max_length=64)),
                ("topic", models.CharField(max_length=64)),
                ("key", registry.core.fields.ExactJSONField()),
                ("value", models.TextField()),
                ("about", models.TextField()),
                ("file_name", models.CharField(max_length=200)),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("organisation", "table", "layout", "topic"), name="one_choice_per_topic"
                    )
                ],
            },
        ),
    ]
