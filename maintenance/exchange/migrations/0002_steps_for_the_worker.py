import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_change_deletion_by_company"),
        ("exchange", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="upload",
            name="asked_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="asked_by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="attempts",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="upload",
            name="failure",
            field=models.CharField(
                blank=True,
                choices=[
                    (
                        "refused",
                        "Nothing was imported, because the records have changed since the check. Look at it again.",
                    ),
                    ("error", "That failed, and no record was changed. The server's log has the cause."),
                    ("lost", "The server stopped before it had finished, and no record was changed. Try again."),
                    (
                        "no_file",
                        "The worker cannot find the file. Upload it again. If that does not help, ask whoever runs Fleetcare to give the worker the web server's data folder.",
                    ),
                ],
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="language",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="upload",
            name="lengthy",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="upload",
            name="step",
            field=models.CharField(
                blank=True, choices=[("check", "Check"), ("commit", "Commit"), ("undo", "Undo")], max_length=10
            ),
        ),
        migrations.AddIndex(
            model_name="upload",
            index=models.Index(
                condition=models.Q(("step", ""), _negated=True), fields=["asked_at"], name="upload_with_a_step"
            ),
        ),
    ]
