import uuid

import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_idempotentrequest_apitoken_scopes_invitation"),
        ("ledger", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Admission",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                (
                    "state",
                    models.CharField(
                        choices=[("requested", "Requested"), ("approved", "Approved"), ("refused", "Refused")],
                        max_length=20,
                    ),
                ),
                ("note", models.TextField(blank=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Freeze",
            fields=[
                ("cause_id", models.UUIDField(primary_key=True, serialize=False)),
                ("project_id", models.UUIDField(db_index=True)),
            ],
        ),
        migrations.CreateModel(
            name="Retirement",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("quantity", models.PositiveBigIntegerField()),
                ("beneficiary", models.CharField(max_length=200)),
                ("purpose", models.TextField()),
                ("retired_on", models.DateField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Transfer",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("quantity", models.PositiveBigIntegerField()),
                ("note", models.TextField(blank=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("accepted", "Accepted"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="pending",
                        max_length=20,
                    ),
                ),
                ("closed_at", models.DateTimeField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.RemoveConstraint(
            model_name="block",
            name="block_range_is_ordered",
        ),
        migrations.RemoveConstraint(
            model_name="entry",
            name="entry_range_is_ordered",
        ),
        migrations.AddField(
            model_name="batch",
            name="forward_looking",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="batch",
            name="old_serials",
            field=models.CharField(blank=True, db_index=True, max_length=300),
        ),
        migrations.AddField(
            model_name="batch",
            name="start",
            field=models.PositiveBigIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="block",
            name="cause_id",
            field=models.UUIDField(db_index=True, null=True),
        ),
        migrations.AddField(
            model_name="block",
            name="forward_looking",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="entry",
            name="particulars",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AlterField(
            model_name="batch",
            name="issuance_id",
            field=models.UUIDField(db_index=True, null=True),
        ),
        migrations.AlterField(
            model_name="batch",
            name="prefix",
            field=models.CharField(db_index=True, max_length=100),
        ),
        migrations.AlterField(
            model_name="block",
            name="account",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="blocks", to="ledger.account"
            ),
        ),
        migrations.AlterField(
            model_name="entry",
            name="kind",
            field=models.CharField(
                choices=[
                    ("issue", "Issued"),
                    ("import", "Imported from an earlier registry"),
                    ("offer", "Offered in a transfer"),
                    ("accept", "Transferred"),
                    ("decline", "Transfer declined"),
                    ("withdraw", "Transfer withdrawn"),
                    ("retire", "Retired"),
                    ("compensate", "Retired for a reversal"),
                    ("cancel", "Cancelled"),
                    ("convert", "No longer forward-looking"),
                ],
                max_length=30,
            ),
        ),
        migrations.AddIndex(
            model_name="block",
            index=models.Index(fields=["account", "status"], name="ledger_bloc_account_49a18b_idx"),
        ),
        migrations.AddIndex(
            model_name="block",
            index=models.Index(fields=["batch", "last"], name="ledger_bloc_batch_i_40dde2_idx"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["to_status", "sequence"], name="ledger_entr_to_stat_bba499_idx"),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["kind", "sequence"], name="ledger_entr_kind_e49e50_idx"),
        ),
        migrations.AddConstraint(
            model_name="batch",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Upper("prefix"),
                models.F("start"),
                name="one_batch_starts_at_each_serial",
            ),
        ),
        migrations.AddConstraint(
            model_name="block",
            constraint=models.CheckConstraint(
                condition=models.Q(("last__gte", models.F("first"))), name="block_range_is_ordered"
            ),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(("last__gte", models.F("first"))), name="entry_range_is_ordered"
            ),
        ),
        migrations.AddField(
            model_name="admission",
            name="organisation",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="admission", to="accounts.organisation"
            ),
        ),
        migrations.AddField(
            model_name="retirement",
            name="organisation",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
            ),
        ),
        migrations.AddField(
            model_name="retirement",
            name="retired_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="transfer",
            name="receiver",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
            ),
        ),
        migrations.AddField(
            model_name="transfer",
            name="sender",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
            ),
        ),
    ]
