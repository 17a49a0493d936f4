from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_change_mail_auditevent_also_for"),
    ]

    operations = [
        migrations.CreateModel(
            name="Pulse",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField()),
            ],
        ),
        migrations.AddField(
            model_name="job",
            name="attempt_limit",
            field=models.PositiveIntegerField(default=3),
        ),
        migrations.AddField(
            model_name="job",
            name="request_id",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="job",
            name="started_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(fields=["organisation_id", "started_at"], name="core_job_organis_bea96c_idx"),
        ),
    ]
