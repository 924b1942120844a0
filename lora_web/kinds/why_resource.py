"""Why this decision, for the resource in the options."""

from lora_web.studies.kinds import question_kind

KIND = question_kind("why_resource", lambda options: f"What does {options.get('name', options['resource'])} save?")
