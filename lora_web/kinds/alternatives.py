"""Other placements within the option `margin`. Each is a plan with pages of its own."""

from lora_web.studies.kinds import question_kind

KIND = question_kind(
    "alternatives",
    lambda options: "What else would do?",
    lambda found: [each["plan"] for each in found["alternatives"]],
)
