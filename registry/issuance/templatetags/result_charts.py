from django import template

from registry.issuance.charts import charts_of
from registry.reporting.distributions import distributions_of

register = template.Library()
register.simple_tag(charts_of, name="result_charts")
register.simple_tag(distributions_of)
