from django import template

from registry.issuance.selectors import issued_ranges

register = template.Library()
register.filter(issued_ranges)
