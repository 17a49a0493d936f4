"""Where each part of the yearly data report comes from (9.1, Appendix D)."""

from quantification.messages import say
from quantification.protocols.declarations import DataReport, ReportSection

EMISSIONS = ("vehicle_emissions_tco2e", "equipment_emissions_tco2e", "default_emissions_tco2e")
TOTALS = ("stock_change_tc", "sequestration_tco2e", *EMISSIONS, "reductions_tco2e")

DATA_REPORT = DataReport(
    say("Offset Project Data Report"),
    say("Appendix D"),
    (
        ReportSection(
            say("Project personnel"),
            say("Appendix D, 6"),
            note=say("Names, organisations, titles and duties are given in the project description."),
            documents=("listing",),
        ),
        ReportSection(
            say("Carbon stocks and sampling error"),
            say("Appendix D, 7a and 7b"),
            note=say(
                "The report's workbook gives the equation, dry biomass and carbon of each measured tree, and its "
                "volume where the equation yields one."
            ),
            inputs=("year", "method"),
            trace=("initial_stock_tc", "carbon_stock_tc", "sampling_error_pct", "deduction_pct"),
            breakdowns=("initial_carbon_by_equation", "carbon_by_equation", "strata"),
        ),
        ReportSection(
            say("Fuel used for planting and care"),
            say("Appendix D, 7c"),
            inputs=("fuel", "vehicles", "equipment", "trees_managed", "default_emissions"),
            trace=("project_share", "vehicle_gallons", "fuel_kg_co2", "equipment_kg_co2"),
            documents=("emission-records",),
        ),
        ReportSection(
            say("Trees planted and net tree gain"),
            say("Appendix D, 7d to 7f"),
            inputs=("planted", "removed", "new_sites", "earlier_years"),
            trace=(
                *("project_sites", "sites_planted_pct", "new_sites"),
                *("tree_gain_in_year", "earlier_net_tree_gain", "net_tree_gain"),
            ),
        ),
        ReportSection(
            say("Tree care, removals and administration"),
            say("Appendix D, 7g and 7h"),
            note=say(
                "Pruning and removal cycles, the trees removed and why, and the project's own spending are given in "
                "the maintenance plan."
            ),
            inputs=("tree_work",),
            trace=("sites_unreplaced",),
            breakdowns=("spending",),
            documents=("maintenance-plan",),
        ),
        ReportSection(
            say("Tree monitoring plan"),
            say("Appendix D, 8"),
            note=say("The plan describes how trees were chosen, measured and assessed."),
            inputs=("method", "strata"),
            documents=("monitoring-plan",),
        ),
        ReportSection(say("Changes since commencement"), say("Appendix D, 9"), to_date=TOTALS),
        ReportSection(
            say("Reductions claimed, by year"),
            say("Appendix D, 10"),
            note=say("A measurement that covers several years is split evenly among them."),
            trace=(*TOTALS[1:], "credits_gross"),
            breakdowns=("years",),
            documents=("report-attestation",),
        ),
    ),
)
