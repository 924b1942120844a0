"""Why this decision, for the component in the options."""

from lora_web.studies.kinds import question_kind

KIND = question_kind(
    "why_component", lambda options: f"Why this decision for {options.get('name', options['component'])}?"
)
