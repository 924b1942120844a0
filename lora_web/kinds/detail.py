"""The exact network against uniform echelons."""

from lora_web.studies.kinds import question_kind

# The new plan gets no pages: questions about it would be asked of a case with the other setting.
KIND = question_kind("detail", lambda options: "Is the detail worth it?")
