from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("duties", "0001_initial"),
        ("projects", "0003_lifecycle"),
        ("reporting", "0004_review_and_overlaps"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="duty",
            name="duties_duty_status_17efe6_idx",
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
    ]
