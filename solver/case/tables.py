"""Every table and column of a case, each defined once."""

from functools import partial

from solver.case.columns import Column, Table

FORMAT = 1
ACTIONS = ("discard", "repair", "move", "outsource")
DISCARD, REPAIR, MOVE, OUTSOURCE = range(4)
DAYS_A_YEAR = 365
HOURS_A_YEAR = 8760

_id = partial(Column, kind="id")
_text = partial(Column, kind="text")
_flag = partial(Column, kind="flag")
_choice = partial(Column, kind="choice")
_number = partial(Column, kind="number")
_count = partial(Column, kind="integer", maximum=1_000_000)
_money = partial(Column, kind="number", unit="money")
_yearly_money = partial(Column, kind="number", unit="money a year")
_days = partial(Column, kind="number", unit="days", maximum=36_500)
_share = partial(Column, kind="number", unit="share", maximum=1)
_target = partial(_share, "target_availability", label="Target availability", above_minimum=True, below_maximum=True)
_fill_rate = partial(_share, "target_fill_rate", label="Target fill rate", above_minimum=True, below_maximum=True,
                     since_release=2)  # fmt: skip
_planned_hours = partial(_number, "planned_hours", label="Planned downtime", unit="hours a year", maximum=HOURS_A_YEAR,
                         since_release=2)  # fmt: skip
_labour_rate = partial(_number, "labour_rate", label="Labour rate", unit="money an hour", since_release=2)
_component = partial(_id, "component", label="Component", refers_to="components")
_resource = partial(_id, "resource", label="Resource", refers_to="resources")
_mode = partial(_id, "mode", label="Failure mode", refers_to="failure_modes", blank_means="all modes")
_PLACE = _id("location", label="Location or echelon", refers_to="places", blank_means="everywhere",
             help="A location's id or an echelon's label.")  # fmt: skip

# fmt: off
SETTINGS = Table("settings", "Settings", "What holds for the whole case.", (
    _text("name", label="Name", help="The case's name on pages and reports."),
    _text("notes", label="Notes", help="The scenario and its assumptions, in your words."),
    _id("currency", label="Currency", default="EUR", help="The label for all money. Nothing is converted."),
    _target(default=0.95, help="The share of time that a system must not be waiting for a spare."),
    _choice("target_scope", label="Target applies to", default="site", choices=("site", "fleet"),
            help="site: every location with systems must reach its target. fleet: the mean over all systems must."),
    _number("holding_rate", label="Holding rate", unit="share of the price a year", default=0.2, maximum=10,
            help="What keeping one spare for a year costs: capital, storage and risk."),
    _choice("after_failed_repair", label="After a failed repair", default="retry",
            choices=("discard_here", "discard_anywhere", "retry"),
            choice_words=("scrap on the spot", "scrap there or higher up", "scrap or try again"),
            help="What may happen to the unit: scrap on the spot, scrap there or higher up, or scrap or try again. "
                 "Trying again is outsourcing it, or a repair where repairs fail less often."),
    _number("spares_safety_factor", label="Spares safety factor", default=0.0, maximum=1000,
            help="Above 0, “Repair decisions only” charges each action for this many times the spares that its lead "
                 "time ties up. The analyses with spares calculate real stock instead."),
    _flag("uniform_echelons", label="Uniform echelons", default=False,
          help="yes: all locations of an echelon take the same decisions and hold the same resources."),
    _number("operating_hours", label="Operating hours", unit="hours a year", default=8760.0, above_minimum=True,
            maximum=8784,
            help="How long a system runs a year. Failure rates given in operating hours, such as an MTBF, follow it."),
    _yearly_money("asset_annual_cost", label="Cost of an asset",
                  help="What owning one more system costs. Needed for the LRU definition only."),
    _number("hourly_wage", label="Hourly wage", unit="money an hour", default=0.0,
            help="Labour while an LRU is replaced. Used by the LRU definition only."),
    _flag("pool_parts", label="Pool common parts", default=False, since_release=2,
          help="yes: all positions with one part number are decided on and stocked as one part."),
    _choice("availability_measure", label="Targets mean", default="supply", choices=("supply", "operational"),
            since_release=2,
            help="supply: a system is down while it waits for a spare. "
                 "operational: also during planned work, and while an LRU is swapped."),
    _planned_hours(default=0.0, help="How long planned work keeps one system down, for operational availability."),
    _fill_rate(blank_means="no such target",
               help="The share of LRU failures that each location must meet from the shelf at once."),
    _number("years", label="Life", unit="years", minimum=1, maximum=200, since_release=2,
            blank_means="nothing is spread over a life, and there is no present value",
            help="The years of use or of the contract, over which money spent at the start is spread."),
    _share("discount_rate", label="Discount rate", unit="share a year", default=0.0, since_release=2,
           help="What money a year later is worth less: 0.05 for 5%."),
    _labour_rate(default=0.0, help="An hour of repair work, where a location has no rate of its own."),
    _share("simplicity_margin", label="Simplicity margin", default=0.0, since_release=2,
           help="The share of the cost that the joint analysis may give up for a simpler plan: one in which the "
                "locations of an echelon decide alike, and a busier one holds no less."),
))

LOCATIONS = Table("locations", "Locations", "The repair network: where systems run, and who supplies whom.", (
    _id("id", label="Id", required=True, help="A short code, unique among the locations."),
    _text("name", label="Name", help="The name on pages and reports."),
    _id("parent", label="Parent", refers_to="locations", blank_means="top of the network",
        help="The location that this one sends failed units to and gets spares from."),
    _id("echelon", label="Echelon", blank_means="1 with no location below it, else 1 + the highest below",
        help="A label shared by locations of one kind, such as ship or depot. Rules can name it."),
    _count("systems", label="Systems", default=0, help="How many systems run here."),
    _number("usage", label="Usage", unit="factor", default=1.0, maximum=1000,
            help="Multiplies the failure rates here: 2 for systems that work twice as hard."),
    _days("supply_days", label="Supply time", default=0.0, help="Ordering and shipping a spare from the parent."),
    _days("return_days", label="Return time", default=0.0, help="Shipping a failed unit to the parent."),
    _number("repair_cost_factor", label="Repair cost factor", unit="factor", default=1.0, maximum=1000,
            help="Multiplies the components' repair costs here."),
    _number("move_cost_factor", label="Move cost factor", unit="factor", default=1.0, maximum=1000,
            help="Multiplies the components' move costs from here to the parent."),
    _flag("can_stock", label="Can stock", default=True, help="no: no spares are kept here."),
    _flag("external", label="External", default=False,
          help="yes: a manufacturer or contractor that works for a price and needs none of your resources."),
    _target(blank_means="the case's target", help="This location's own target."),
    _fill_rate(blank_means="the case's target", help="This location's own target for the fill rate."),
    _id("stock_list", label="Stock list", blank_means="stocked on its own", since_release=2,
        help="Locations with the same label hold the same spares, as ships of one class do."),
    _labour_rate(blank_means="the case's rate", help="An hour of repair work here; if external, the contractor's."),
    _number("transport_rate", label="Transport rate", unit="money a kg", default=0.0, since_release=2,
            help="Shipping a kilogram to the parent and back."),
), key=("id",))

SYSTEM_TYPES = Table("system_types", "System types", "Kinds of system that differ in the LRUs that they carry.", (
    _id("id", label="Id", required=True, help="A short code, unique among the types."),
    _text("name", label="Name", help="The name on pages and reports."),
    _target(blank_means="the case's target", help="This type's own target."),
    _planned_hours(blank_means="the case's figure", help="How long planned work keeps one system of this type down."),
), key=("id",), since_release=2)

FLEET = Table("fleet", "Fleet", "How many systems of each type run where, in place of the locations' systems.", (
    _id("system", label="System type", required=True, refers_to="system_types", help="The type."),
    _id("location", label="Location", required=True, refers_to="locations", help="Where they run."),
    _count("count", label="Systems", required=True, help="How many run there."),
    _number("usage", label="Usage", unit="factor", maximum=1000, blank_means="the location's usage",
            help="Multiplies the failure rates of these systems."),
    _target(blank_means="the location's target, else the type's", help="The target of this type at this location."),
), key=("system", "location"), since_release=2)

COMPONENTS = Table("components", "Components", "The product structure, one row for each position in it.", (
    _id("id", label="Id", required=True, help="The position in the product, unique among the components."),
    _text("name", label="Name", help="The name on pages and reports."),
    _id("parent", label="Parent", refers_to="components", blank_means="an LRU, swapped on the system itself",
        help="The component that this one is part of."),
    _id("part_number", label="Part number", help="Positions with one part number can be pooled."),
    _number("quantity", label="Quantity", unit="per parent", default=1.0, maximum=1_000_000,
            help="How many the parent holds; for an LRU, how many a system holds."),
    _number("failure_rate", label="Failure rate", unit="per item a year", needed=True, maximum=1_000_000,
            blank_means="for a parent, the sum over its children",
            help="Removals of one installed item, those caused by its subcomponents included."),
    _money("price", label="Price", needed=True, help="The price of a new one."),
    _money("repair_cost", label="Repair cost", blank_means="it cannot be repaired, unless repair hours are given",
           help="Labour and small materials for one repair, without the subcomponents that it replaces."),
    _days("repair_days", label="Repair time", default=0.0, help="From arrival at the workshop until ready for use."),
    _money("discard_cost", label="Discard cost", blank_means="the price", help="Scrapping one and buying another."),
    _days("purchase_days", label="Purchase time", default=0.0, help="From ordering a new one until it arrives."),
    _money("move_cost", label="Move cost", default=0.0,
           help="Sending one to the parent location and getting one back."),
    _money("outsource_cost", label="Outsource cost", blank_means="it cannot be outsourced",
           help="A contractor's all-in price for one repair."),
    _days("outsource_days", label="Outsource time", default=0.0, help="From sending one out until it is back."),
    _share("unsuccessful", label="Unsuccessful repairs", default=0.0,
           help="The share of repairs of a real fault that fail."),
    _share("no_fault_found", label="No fault found", default=0.0,
           help="The share of removed units in which the workshop finds nothing wrong."),
    _yearly_money("holding_cost", label="Holding cost", blank_means="holding rate × price",
                  help="Keeping one spare for a year."),
    _id("parent_mode", label="Parent's failure mode", refers_to="failure_modes", blank_means="all modes",
        help="The one failure mode of the parent in which this component is replaced."),
    _number("replace_hours", label="Replacement time", unit="hours", maximum=HOURS_A_YEAR,
            blank_means="it cannot be swapped on the system",
            help="How long the system stands still to swap it. For operational availability and the LRU definition."),
    _money("replace_cost", label="Replacement cost", blank_means="the price",
           help="One swap on the system, without labour. Used by the LRU definition only."),
    _flag("lru", label="LRU", blank_means="the analysis decides", help="Pins the LRU definition to yes or no."),
    _text("source", label="Source", help="Where the figures came from."),
    _text("failure_rate_entered", label="Failure rate as entered", since_release=2,
          help="An MTBF or a rate in operating hours, such as 5000 h, 12 per million h or 300 FIT. "
               "The failure rate is calculated from it and follows the operating hours."),
    _number("failure_rate_converted", label="Failure rate as converted", maximum=1_000_000, since_release=2,
            help="Leave it as it is: a copy of the calculated failure rate, which shows whether that was edited."),
    _id("system", label="System type", refers_to="system_types", blank_means="every type", since_release=2,
        help="The one type of system that carries this LRU."),
    _count("required", label="Required", blank_means="the whole quantity", since_release=2,
           help="How many of this LRU must work for the system to run: 2 for two of three, 0 if it runs without."),
    _number("repair_hours", label="Repair labour", unit="hours", maximum=1_000_000, since_release=2,
            blank_means="only the repair cost counts",
            help="The work in one repair. It is charged at the labour rate, on top of the repair cost."),
    _number("weight", label="Weight", unit="kg", default=0.0, maximum=10_000_000, since_release=2,
            help="As shipped. It is charged at the transport rate, on top of the move cost."),
    _text("source_code", label="Source code", since_release=2, blank_means="the SMR code is given without it",
          help="The first two letters of its SMR code, which say how it is obtained: PA for bought and stocked."),
), key=("id",))

_OF_A_POSITION = ("id", "name", "parent", "part_number", "quantity", "failure_rate", "failure_rate_entered",
                  "failure_rate_converted", "parent_mode", "system", "required", "replace_hours", "replace_cost", "lru",
                  "source", "source_code")
PART_COLUMNS = tuple(column.name for column in COMPONENTS.columns if column.name not in _OF_A_POSITION)
"""With `pool_parts`, these are the same for all positions of a part, and need be given for only one."""

FAILURE_MODES = Table("failure_modes", "Failure modes", "Kinds of failure that are decided on separately.", (
    _component(required=True, help="The component that fails in this way."),
    _id("mode", label="Failure mode", required=True, help="Its name, unique within the component."),
    _share("share", label="Share", required=True, above_minimum=True,
           help="Its share of the component's failures. A component's shares add up to 1."),
), key=("component", "mode"))

RESOURCES = Table("resources", "Resources", "Test equipment, tools and skills that cost money wherever they stand.", (
    _id("id", label="Id", required=True, help="A short code, unique among the resources."),
    _text("name", label="Name", help="The name on pages and reports."),
    _yearly_money("annual_cost", label="Annual cost", needed=True,
                  blank_means="0, if it has a price or development cost",
                  help="One unit at one location: upkeep and floor space; without a price, depreciation too."),
    _number("capacity_hours", label="Capacity", unit="hours a year", above_minimum=True, blank_means="unlimited",
            help="The work that one unit can do."),
    _money("price", label="Purchase price", default=0.0, since_release=2,
           help="Buying one unit. It is spread over the case's years."),
    _money("development_cost", label="Development cost", default=0.0, since_release=2,
           help="Paid once if it stands anywhere and is installed nowhere: test programs, manuals, a course."),
), key=("id",))

REQUIREMENTS = Table("requirements", "Requirements", "Which resources an action on a component needs.", (
    _component(required=True, help="The component that is worked on."),
    _resource(required=True, help="The resource that must stand where the work is done."),
    _choice("action", label="Action", default="repair", choices=ACTIONS, help="The action that needs it."),
    _mode(help="The one failure mode that needs it."),
    _number("hours", label="Hours", unit="hours", default=0.0, maximum=1_000_000,
            help="How long one action occupies the resource."),
    _id("option", label="Option", blank_means="always needed", since_release=2,
        help="A label for one way to do the work, such as manual or automatic. The rows of any one label will do."),
), key=("component", "resource", "action", "mode", "option"))

ACTION_RULES = Table("action_rules", "Action rules", "Exclusions, and figures that differ by place or mode.", (
    _component(blank_means="all components", help="The component that the rule is for."),
    _mode(help="The failure mode that the rule is for."),
    _PLACE,
    _choice("action", label="Action", required=True, choices=ACTIONS, help="The action that the rule is for."),
    _flag("allowed", label="Allowed", help="no excludes the action; yes lifts a wider exclusion."),
    _money("cost", label="Cost", help="The final cost of one action: no factor applies. It makes the action possible."),
    _days("days", label="Time", help="The action's lead time."),
    _share("unsuccessful", label="Unsuccessful repairs", help="The share of repairs of a real fault that fail."),
    _share("no_fault_found", label="No fault found", help="The share of units in which nothing is found."),
    _money("unsuccessful_cost", label="Cost if unsuccessful", blank_means="the repair's cost",
           help="The cost of a repair that fails."),
    _money("no_fault_found_cost", label="Cost if no fault found", blank_means="the repair's cost",
           help="The cost of finding nothing."),
    _text("reason", label="Reason", help="Why, for the report: no room on board, no licence, a customer's policy."),
))

RESOURCE_RULES = Table("resource_rules", "Resource rules", "Where resources stand already, may not, or cost more.", (
    _resource(blank_means="all resources", help="The resource that the rule is for."),
    _PLACE,
    _yearly_money("annual_cost", label="Annual cost", help="The cost of one unit there."),
    _flag("allowed", label="Allowed", help="no: no unit may be added there."),
    _count("installed", label="Installed", help="Units that stand there already and cost nothing more."),
    _money("price", label="Purchase price", since_release=2, help="Buying one unit there."),
))

STOCK_RULES = Table("stock_rules", "Stock rules", "Limits on the spares at a location.", (
    _component(blank_means="all components", help="The component that the rule is for."),
    _PLACE,
    _count("min", label="At least", help="The least base stock. “Concept as it is” stocks this, or the inventory."),
    _count("max", label="At most", blank_means="unlimited", help="The most base stock."),
))

DEMAND = Table("demand", "Demand", "Known failures of an LRU at a location, in place of the calculated number.", (
    _component(required=True, help="An LRU: a component without a parent."),
    _id("location", label="Location", required=True, refers_to="locations", help="Where it fails."),
    _number("failures", label="Failures", unit="a year", required=True, maximum=1_000_000_000,
            help="In total, over all systems there."),
), key=("component", "location"))

INVENTORY = Table("inventory", "Inventory", "The spares that are owned today. Rows for one part add up.", (
    _component(required=True, help="The part, by any of its positions."),
    _id("location", label="Location", required=True, refers_to="locations", help="Where the spares lie."),
    _count("quantity", label="On hand", required=True, help="How many lie there."),
), since_release=2)

CODE_LETTERS = Table("code_letters", "Code letters",
                     "The letter for each level in an SMR code. Without a row, the lowest echelon is O, the highest "
                     "of your own D, those between F and then H, and a contractor K.", (
    _id("location", label="Location or echelon", refers_to="places", blank_means="contractors",
        help="An echelon's label, or the id of a location that differs from its echelon."),
    _id("letter", label="Letter", required=True, help="One letter or digit, as your customer's rules have it."),
), key=("location",), since_release=2)
# fmt: on

NEW_CASE_SETTINGS = {"pool_parts": True, "simplicity_margin": 0.003}
"""What a new case starts with. Their blanks mean otherwise, so that older cases keep their results."""

TABLES = {
    table.name: table
    for table in (
        LOCATIONS,
        SYSTEM_TYPES,
        FLEET,
        COMPONENTS,
        FAILURE_MODES,
        RESOURCES,
        REQUIREMENTS,
        ACTION_RULES,
        RESOURCE_RULES,
        STOCK_RULES,
        DEMAND,
        INVENTORY,
        CODE_LETTERS,
    )
}
"""The tables with rows, each after those that it refers to. `SETTINGS` is a single record."""
