from django.db import migrations

import registry.core.fields


class Migration(migrations.Migration):
    dependencies = [
        ("reporting", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="registry_checks",
            field=registry.core.fields.ExactJSONField(default=list),
        ),
    ]
