from django.contrib.auth.password_validation import MinimumLengthValidator

from quantification.messages import say


class LongEnough(MinimumLengthValidator):
    def get_help_text(self) -> str:
        """Django's Mexican Spanish says "your password is too short" here, before any is typed."""
        return say("Use at least {length} characters.", length=self.min_length)
