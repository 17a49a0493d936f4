import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0003_lifecycle"),
        ("reporting", "0002_run_registry_checks"),
    ]

    operations = [
        migrations.CreateModel(
            name="Extent",
            fields=[
                (
                    "area",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="extent",
                        serialize=False,
                        to="projects.activityarea",
                    ),
                ),
                ("west", models.FloatField()),
                ("south", models.FloatField()),
                ("east", models.FloatField()),
                ("north", models.FloatField()),
            ],
            options={
                "indexes": [
                    models.Index(fields=["west", "east", "south", "north"], name="reporting_e_west_28ccbf_idx")
                ],
            },
        ),
    ]
