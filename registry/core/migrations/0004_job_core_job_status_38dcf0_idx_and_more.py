from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_pulse_job_attempt_limit_job_request_id_and_more"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="job",
            index=models.Index(fields=["status", "created_at"], name="core_job_status_38dcf0_idx"),
        ),
        migrations.AddIndex(
            model_name="waiting",
            index=models.Index(
                condition=models.Q(("organisation_id", None)), fields=["created_at"], name="waits_for_staff"
            ),
        ),
    ]
