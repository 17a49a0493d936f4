import uuid

import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import registry.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ChainHead",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sequence", models.PositiveBigIntegerField(default=0)),
                (
                    "hash",
                    models.CharField(
                        default="0000000000000000000000000000000000000000000000000000000000000000", max_length=64
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Freeze",
            fields=[
                ("cause_id", models.UUIDField(primary_key=True, serialize=False)),
                ("project_id", models.UUIDField(db_index=True)),
            ],
        ),
        migrations.CreateModel(
            name="Account",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("programme", models.CharField(max_length=20, null=True, unique=True)),
                (
                    "organisation",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="account",
                        to="accounts.organisation",
                    ),
                ),
            ],
        ),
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
                ("note", registry.core.fields.MessageField(blank=True)),
                (
                    "organisation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="admission",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Balance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("account_id", models.UUIDField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("held", "Held"),
                            ("pending", "Pending"),
                            ("pooled", "Pooled"),
                            ("retired", "Retired"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=20,
                    ),
                ),
                ("credits", models.BigIntegerField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("account_id", "status"), name="one_balance_per_status")
                ],
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("prefix", models.CharField(db_index=True, max_length=100)),
                ("programme", models.CharField(max_length=20)),
                ("project_id", models.UUIDField(db_index=True)),
                ("issuance_id", models.UUIDField(db_index=True, null=True)),
                ("vintage", models.PositiveSmallIntegerField(db_index=True)),
                ("start", models.PositiveBigIntegerField(default=1)),
                ("quantity", models.PositiveBigIntegerField()),
                ("forward_looking", models.BooleanField(default=False)),
                ("old_serials", models.CharField(blank=True, db_index=True, max_length=300)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Upper("prefix"),
                        models.F("start"),
                        name="one_batch_starts_at_each_serial",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Block",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("first", models.PositiveBigIntegerField()),
                ("last", models.PositiveBigIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("held", "Held"),
                            ("pending", "Pending"),
                            ("pooled", "Pooled"),
                            ("retired", "Retired"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=20,
                    ),
                ),
                ("forward_looking", models.BooleanField(default=False)),
                ("cause_id", models.UUIDField(db_index=True, null=True)),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="blocks",
                        to="ledger.account",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="ledger.batch"),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("first", models.PositiveBigIntegerField()),
                ("last", models.PositiveBigIntegerField()),
                ("sequence", models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField()),
                (
                    "kind",
                    models.CharField(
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
                (
                    "from_status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("held", "Held"),
                            ("pending", "Pending"),
                            ("pooled", "Pooled"),
                            ("retired", "Retired"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "to_status",
                    models.CharField(
                        choices=[
                            ("held", "Held"),
                            ("pending", "Pending"),
                            ("pooled", "Pooled"),
                            ("retired", "Retired"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=20,
                    ),
                ),
                ("actor_id", models.UUIDField()),
                ("cause_id", models.UUIDField(db_index=True)),
                ("particulars", models.CharField(blank=True, max_length=64)),
                ("previous_hash", models.CharField(max_length=64, unique=True)),
                ("hash", models.CharField(max_length=64)),
                (
                    "batch",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="ledger.batch"),
                ),
                (
                    "from_account",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="ledger.account"
                    ),
                ),
                (
                    "to_account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="ledger.account"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Exposure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("project_id", models.UUIDField()),
                ("programme", models.CharField(max_length=20)),
                ("credits", models.BigIntegerField()),
            ],
            options={
                "indexes": [
                    models.Index(fields=["programme", "-credits", "id"], name="ledger_expo_program_40c91a_idx")
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("project_id", "programme"), name="one_exposure_per_project")
                ],
            },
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
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "retired_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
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
                (
                    "receiver",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "sender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("organisation__isnull", True), ("programme__isnull", False)),
                    models.Q(("organisation__isnull", False), ("programme__isnull", True)),
                    _connector="OR",
                ),
                name="account_has_one_owner",
            ),
        ),
        migrations.AddIndex(
            model_name="block",
            index=models.Index(fields=["account", "status"], name="ledger_bloc_account_49a18b_idx"),
        ),
        migrations.AddIndex(
            model_name="block",
            index=models.Index(fields=["account", "created_at"], name="ledger_bloc_account_986af7_idx"),
        ),
        migrations.AddIndex(
            model_name="block",
            index=models.Index(fields=["batch", "account"], name="ledger_bloc_batch_i_fbd785_idx"),
        ),
        migrations.AddIndex(
            model_name="block",
            index=models.Index(fields=["batch", "last"], name="ledger_bloc_batch_i_40dde2_idx"),
        ),
        migrations.AddConstraint(
            model_name="block",
            constraint=models.CheckConstraint(
                condition=models.Q(("last__gte", models.F("first"))), name="block_range_is_ordered"
            ),
        ),
        migrations.AddConstraint(
            model_name="block",
            constraint=models.UniqueConstraint(fields=("batch", "first"), name="one_block_starts_at_each_serial"),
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
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(("last__gte", models.F("first"))), name="entry_range_is_ordered"
            ),
        ),
        migrations.AddIndex(
            model_name="retirement",
            index=models.Index(fields=["organisation", "created_at"], name="ledger_reti_organis_ff3518_idx"),
        ),
    ]
