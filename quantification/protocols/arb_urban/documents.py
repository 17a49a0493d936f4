"""What an operator files and signs (Appendices C and D)."""

from quantification.protocols.declarations import Document

APPLICATION = (
    Document("listing", "Project description, with goals, people responsible and a map of the sites", "Appendix C"),
    Document("initial-maintenance-plan", "Initial tree maintenance plan", "8.1, Appendix C"),
    Document("initial-monitoring-plan", "Tree monitoring plan", "8.2, Appendix C"),
    Document(
        "eligibility-attestation",
        "Attestation of authority and eligibility",
        "2.2, 3, 4, 7",
        "I act for the municipality, campus or utility named, which has the legal authority to carry out this project. "
        "No law requires the planting. The sites are in maintained, developed land within our boundary or service "
        "area, on average at least 5 m apart. We will replace lost trees, and monitor the carbon for 100 years after "
        "the last credits are issued.",
    ),
)
STARTING_STOCK = Document("starting-stock", "The document that states the carbon stock at commencement", "6.1")

PERIOD = (
    Document("maintenance-plan", "Tree maintenance plan, with each year's work and spending", "8.1, Appendix D"),
    Document("monitoring-plan", "Tree monitoring plan, as followed for this measurement", "8.2, Appendix D"),
    Document(
        "report-attestation",
        "Attestation of the report",
        "3.5, 9.2",
        "This report is true and complete, and its inventory holds project trees only. The project met every local, "
        "regional and national requirement in the years covered. We will keep its records for 100 years after the "
        "crediting period ends.",
    ),
)
EMISSION_RECORDS = Document("emission-records", "Records of fuel, mileage and equipment use", "8.3")
RENEWAL = Document("renewal", "The decision that renews the crediting period", "3.3")
