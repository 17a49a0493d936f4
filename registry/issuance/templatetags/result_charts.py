from django import template

from registry.issuance.charts import charts_of

register = template.Library()
register.simple_tag(charts_of, name="result_charts")
