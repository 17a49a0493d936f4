"""What an operator files and signs (Appendices C and D)."""

from quantification.messages import say
from quantification.protocols.declarations import Document

APPLICATION = (
    Document(
        "listing", say("Project description, with goals, people responsible and a map of the sites"), say("Appendix C")
    ),
    Document("initial-maintenance-plan", say("Initial tree maintenance plan"), say("8.1, Appendix C")),
    Document("initial-monitoring-plan", say("Tree monitoring plan"), say("8.2, Appendix C")),
    Document(
        "eligibility-attestation",
        say("Attestation of authority and eligibility"),
        "2.2, 3, 4, 7",
        say(
            "I act for the municipality, campus or utility named, which has the legal authority to carry out this "
            "project. No law requires the planting. The sites are in maintained, developed land within our boundary or "
            "service area, on average at least 5 m apart. We will replace lost trees, and monitor the carbon for 100 "
            "years after the last credits are issued."
        ),
    ),
)
STARTING_STOCK = Document("starting-stock", say("The document that states the carbon stock at commencement"), "6.1")

PERIOD = (
    Document(
        "maintenance-plan", say("Tree maintenance plan, with each year's work and spending"), say("8.1, Appendix D")
    ),
    Document("monitoring-plan", say("Tree monitoring plan, as followed for this measurement"), say("8.2, Appendix D")),
    Document(
        "report-attestation",
        say("Attestation of the report"),
        "3.5, 9.2",
        say(
            "This report is true and complete, and its inventory holds project trees only. The project met every "
            "local, regional and national requirement in the years covered. We will keep its records for 100 years "
            "after the crediting period ends."
        ),
    ),
)
EMISSION_RECORDS = Document("emission-records", say("Records of fuel, mileage and equipment use"), "8.3")
RENEWAL = Document("renewal", say("The decision that renews the crediting period"), "3.3")
