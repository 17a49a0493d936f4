from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_idempotentrequest_apitoken_scopes_invitation"),
        ("ledger", "0002_admission_freeze_retirement_transfer_and_more"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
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
        ),
        migrations.CreateModel(
            name="Exposure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("project_id", models.UUIDField()),
                ("programme", models.CharField(max_length=20)),
                ("credits", models.BigIntegerField()),
            ],
        ),
        migrations.AlterField(
            model_name="batch",
            name="vintage",
            field=models.PositiveSmallIntegerField(db_index=True),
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
            model_name="retirement",
            index=models.Index(fields=["organisation", "created_at"], name="ledger_reti_organis_ff3518_idx"),
        ),
        migrations.AddConstraint(
            model_name="balance",
            constraint=models.UniqueConstraint(fields=("account_id", "status"), name="one_balance_per_status"),
        ),
        migrations.AddIndex(
            model_name="exposure",
            index=models.Index(fields=["programme", "-credits", "id"], name="ledger_expo_program_40c91a_idx"),
        ),
        migrations.AddConstraint(
            model_name="exposure",
            constraint=models.UniqueConstraint(fields=("project_id", "programme"), name="one_exposure_per_project"),
        ),
    ]
