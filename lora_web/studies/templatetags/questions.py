from django import template

from lora_web.studies.forms import QuestionForm
from solver.facade.questions import QUESTIONS

register = template.Library()


@register.simple_tag
def questions_about(subject: str) -> list[QuestionForm]:
    return [QuestionForm(definition) for definition in QUESTIONS.values() if definition.subject == subject]
