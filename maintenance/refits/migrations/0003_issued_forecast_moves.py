from django.db import migrations


class Migration(migrations.Migration):
    """The table stays as it is, and now belongs to the analyses."""

    dependencies = [("refits", "0002_issued_forecast")]

    operations = [migrations.SeparateDatabaseAndState(state_operations=[migrations.DeleteModel("IssuedForecast")])]
