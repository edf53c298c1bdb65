"""Every numbered provision, with the reason where it has no case."""

from tocsin._conform import Clause, Document

_HEADING = "A heading."
_DEFINITION = "A definition."
_PEOPLE = "A duty of people, which no software can check."
_ADMINISTRATION = "A matter for administrations."
_AIRCRAFT = "Concerns stations on aircraft, and asks nothing of those at sea."
_RADAR = "Concerns radar transponders, which are hardware."

POLICY_ONLY = (
    "The ITU's volume *Emergency and Disaster Relief* also holds texts that are policy or guidance only, with nothing "
    "for a station to do: Resolution 646 (WRC-03), Recommendations S.1001, M.1042-2, F.1105-1 and M.1637, and Report "
    "M.2033. Recommendation M.1467 is a method of prediction, which `tocsin plan` follows."
)

_ARTICLE_30 = [
    Clause("30.1", "Scope of the chapter", "States the scope."),
    Clause("30.2", "A station in distress may use any means"),
    Clause("30.3", "Rescuers may use any means", "A permission. It asks nothing of equipment."),
    Clause("30.4", "The chapter binds maritime stations", _ADMINISTRATION),
    Clause("30.5", "What ships must carry", "Refers to the SOLAS Convention."),
    Clause("30.6", "Ship earth stations at rescue centres", _ADMINISTRATION),
    Clause("30.6.1", "Rescue coordination centre", _DEFINITION),
    Clause("30.7", "Safety communications with aeronautical stations", _AIRCRAFT),
    Clause("30.7.1", "Rules in the aeronautical bands", _AIRCRAFT),
    Clause("30.8", "Aircraft and the satellite service", _AIRCRAFT),
    Clause("30.9", "The aeronautical mobile service", _AIRCRAFT),
    Clause("30.10", "Aircraft may talk to maritime stations", _AIRCRAFT),
    Clause("30.11", "Emissions of aircraft stations", _AIRCRAFT),
    Clause("30.12", "Land mobile stations in remote areas", "A permission. Such a station would run the ship role."),
    Clause("30.13", "They follow the same procedure", "Asks nothing beyond the cases for a ship."),
]

_ARTICLE_31 = [
    Clause("31.1", "The frequencies of Appendix 15"),
    Clause(
        "31.2", "No interference to distress and safety", "The cases cover when to keep quiet, not spurious emissions."
    ),
    Clause("31.3", "Tests are few, and marked"),
    Clause("31.4", "Listen before sending"),
    Clause("31.5", "Not used", "The Regulations leave this number empty."),
    Clause("31.6", "Survival craft: channel 16 and one other"),
    Clause("31.7", "Survival craft: locating signals at 9 GHz", _RADAR),
    Clause("31.8", "Survival craft with DSC", "Introduces Nos. 31.9 to 31.11."),
    Clause("31.9", "On MF, 2187.5 kHz"),
    Clause("31.10", "On HF, 8414.5 kHz"),
    Clause("31.11", "On VHF, 156.525 MHz"),
    Clause("31.12", "Coast stations", _HEADING),
    Clause("31.13", "Coast stations keep a DSC watch"),
    Clause("31.14", "Coast earth stations", _HEADING),
    Clause("31.15", "Coast earth stations watch for alerts"),
    Clause("31.16", "Ship stations", _HEADING),
    Clause("31.17", "Ships watch DSC and safety broadcasts"),
    Clause("31.18", "Ships watch channel 13"),
    Clause("31.19", "Ship earth stations", _HEADING),
    Clause("31.20", "Ship earth stations keep watch"),
]

_ARTICLE_32 = [
    Clause("32.1", "Terrestrial and satellite means", "States the scope."),
    Clause("32.2", "Alerts go by satellite with priority, or by DSC"),
    Clause("32.3", "An alert needs the master's authority", "The case shows only that none goes unasked."),
    Clause("32.4", "On an alert, cease and keep watch"),
    Clause("32.5", "DSC follows the Recommendations", "Its cases stand under M.493 and M.541 below."),
    Clause("32.5A", "Registering identities", _ADMINISTRATION),
    Clause("32.5B", "Position from a navigation receiver"),
    Clause("32.6", "Speak slowly and distinctly", _PEOPLE),
    Clause("32.7", "The phonetic alphabet"),
    Clause("32.7.1", "Standard phrases", _PEOPLE),
    Clause("32.8", "Alerting: general", _HEADING),
    Clause("32.9", "The distress alert"),
    Clause("32.9.1", "Mobile unit", _DEFINITION),
    Clause(
        "32.9.2",
        "A person in distress",
        "Leaves the procedure to judgement. The nature `man_overboard` is under No. 32.10.1.",
    ),
    Clause("32.9.3", "The format of distress calls"),
    Clause("32.10", "An alert gives identity and position"),
    Clause("32.10.1", "It may give the nature and more"),
    Clause("32.10A", "False alerts", "The cases cover cancelling. Reporting an infringement is for administrations."),
    Clause("32.11", "Transmission of an alert", _HEADING),
    Clause("32.12", "Ship-to-shore alerts"),
    Clause("32.13", "Ship-to-ship alerts"),
    Clause("32.14", "Shore-to-ship relays"),
    Clause("32.15", "What a relay contains"),
    Clause("32.16", "An alert for another vessel"),
    Clause("32.17", "When it cannot send its own"),
    Clause("32.18", "When more help is needed"),
    Clause("32.19", "A relay shows that its sender is not in distress"),
    Clause("32.20", "Receipt and acknowledgement", _HEADING),
    Clause("32.21", "Acknowledgement by DSC"),
    Clause("32.22", "Acknowledgement by satellite is immediate"),
    Clause("32.23", "Acknowledgement by voice"),
    Clause("32.24", "Acknowledgement by direct printing"),
    Clause("32.25", "A coast earth station gives back the identity"),
    Clause("32.26", "Route to a rescue centre, and acknowledge"),
    Clause("32.27", "On the same frequency, to all ships"),
    Clause("32.28", "A ship tells its master"),
    Clause("32.29", "A ship defers to the coast"),
    Clause("32.30", "Far from a coast, a ship acknowledges"),
    Clause("32.31", "An unanswered HF alert is relayed"),
    Clause("32.32", "How a ship acknowledges"),
    Clause("32.33", "First by voice"),
    Clause("32.34", "Then by DSC"),
    Clause("32.35", "A ship that receives a relay"),
    Clause("32.36", "Preparing for distress traffic", _HEADING),
    Clause("32.37", "Set watch on the telephony frequency"),
    Clause("32.38", "Set watch on the printing frequency"),
    Clause("32.39", "Distress traffic: general", _HEADING),
    Clause("32.40", "Distress traffic and its frequencies"),
    Clause("32.41", "The signal MAYDAY"),
    Clause("32.42", "Voice calls start with MAYDAY"),
    Clause("32.43", "Printed messages: error correction and opening"),
    Clause("32.44", "The casualty opens the printing, in FEC", "ARQ, which is optional, is not implemented."),
    Clause("32.45", "The rescue centre coordinates", "The case covers the coast station that acts for it."),
    Clause("32.46", "Imposing silence"),
    Clause("32.46.1", "On-scene commander", _DEFINITION),
    Clause("32.47", "SEELONCE MAYDAY"),
    Clause("32.48", "SILENCE MAYDAY"),
    Clause("32.49", "Others keep off the frequency"),
    Clause("32.50", "Normal service elsewhere"),
    Clause("32.51", "The end of distress traffic"),
    Clause("32.52", "SEELONCE FEENEE"),
    Clause("32.53", "SILENCE FINI"),
    Clause("32.54", "On-scene communications", _HEADING),
    Clause("32.55", "Who takes part on scene"),
    Clause("32.55.1", "On-scene commander", _DEFINITION),
    Clause("32.56", "Simplex on scene"),
    Clause("32.56.1", "On-scene commander", _DEFINITION),
    Clause("32.57", "Preferred on-scene frequencies"),
    Clause("32.58", "Ship-to-aircraft frequencies", "123.1 MHz needs an aeronautical radio, which is not implemented."),
    Clause("32.59", "Watch on the chosen frequency"),
    Clause("32.59.1", "On-scene commander", _DEFINITION),
    Clause("32.60", "Locating and homing", _HEADING),
    Clause("32.61", "Locating signals", _DEFINITION),
    Clause("32.62", "Homing signals", _DEFINITION),
    Clause("32.63", "Bands for locating signals", "A permission. The VHF EPIRB's frequency is under M.693."),
    Clause("32.64", "Locating signals follow the Recommendations", _RADAR),
]

_ARTICLE_33 = [
    Clause("33.1", "What urgency and safety communications include", _DEFINITION),
    Clause("33.2", "Warnings and urgent information"),
    Clause("33.3", "Ship-to-ship safety of navigation", _DEFINITION),
    Clause("33.4", "Ship reporting", _DEFINITION),
    Clause("33.5", "Support for search and rescue"),
    Clause("33.6", "Other urgency and safety messages", _DEFINITION),
    Clause("33.7", "Movements, needs and weather observations", _DEFINITION),
    Clause("33.8", "Urgency is announced by DSC"),
    Clause("33.9", "The message goes on a traffic frequency"),
    Clause("33.10", "The signal PAN PAN"),
    Clause("33.11", "What urgency means"),
    Clause("33.12", "PAN PAN three times, and identity"),
    Clause("33.13", "Printed: PAN PAN and identity"),
    Clause("33.14", "Urgency needs the master's authority", "The case shows only that none goes unasked."),
    Clause("33.15", "A land station may send it"),
    Clause("33.16", "An urgency message is cancelled"),
    Clause("33.17", "Printed urgency: error correction and opening"),
    Clause("33.18", "Printed urgency is broadcast", "ARQ, which is optional, is not implemented."),
    Clause("33.19", "Medical transport", _DEFINITION),
    Clause("33.20", "MEDICAL follows the urgency signal"),
    Clause("33.21", "What its message conveys"),
    Clause("33.22", "Its identity"),
    Clause("33.23", "Its position"),
    Clause("33.24", "Number and type of vehicles", "The operator types it."),
    Clause("33.25", "Its route", "The operator types it."),
    Clause("33.26", "Its times", "The operator types them."),
    Clause("33.27", "Other information", "The operator types it."),
    Clause("33.28", "Radar transponders at sea", _RADAR),
    Clause("33.29", "Secondary radar for aircraft", _RADAR),
    Clause("33.30", "The procedure applies if radio is used"),
    Clause("33.31", "Safety is announced by DSC"),
    Clause("33.31A", "Timetabled messages are not announced"),
    Clause("33.32", "The message goes on a traffic frequency"),
    Clause("33.33", "The signal SECURITE"),
    Clause("33.34", "What safety means"),
    Clause("33.35", "SECURITE three times, and identity"),
    Clause("33.36", "Printed: SECURITE and identity"),
    Clause("33.37", "Printed safety: error correction and opening"),
    Clause("33.38", "Printed safety is broadcast", "ARQ, which is optional, is not implemented."),
    Clause("33.V.1", "Maritime safety information", _DEFINITION),
    Clause("33.39", "Safety information: general", _HEADING),
    Clause("33.39A", "Reports of cyclones"),
    Clause("33.39B", "Reports of ice, wrecks and other dangers"),
    Clause("33.40", "Stations are published in a list", _ADMINISTRATION),
    Clause("33.41", "Mode and format of broadcasts"),
    Clause("33.42", "International NAVTEX", _HEADING),
    Clause("33.43", "NAVTEX on 518 kHz"),
    Clause("33.44", "490 kHz and 4209.5 kHz", _HEADING),
    Clause("33.45", "490 kHz"),
    Clause("33.46", "4209.5 kHz"),
    Clause("33.47", "The high seas", _HEADING),
    Clause("33.48", "Safety information on HF"),
    Clause("33.49", "By satellite", _HEADING),
    Clause("33.50", "Safety information by satellite"),
    Clause("33.51", "Intership navigation safety"),
    Clause("33.52", "Channel 13"),
    Clause("33.53", "Other frequencies may be used"),
    Clause(
        "33.54", "Medical advice from a land station", "The case covers the call. The list of stations is published."
    ),
    Clause("33.55", "It may have the urgency signal"),
]

_ARTICLE_34 = [
    Clause("34.1", "EPIRB signals", "The cases cover 156.525 MHz. `tocsin decode beacon` reads 406 MHz."),
    Clause("34.2", "The distress call format"),
]

_EPIRB = [
    Clause(
        "693.1", "General: 48 hours of operation", "The radar transponder, the battery and the climate are hardware."
    ),
    Clause(
        "693.2", "Alerting transmissions on 156.525 MHz", "Tolerance, bandwidth, polarisation and power are hardware."
    ),
    Clause("693.3", "Message format and bursts"),
]

_SATELLITE = [
    Clause("830.1", "Links between coast earth stations"),
    Clause("830.2", "Priority access, with pre-emption"),
    Clause("830.3", "Other traffic is secondary", "The case covers traffic within one network."),
]

_DSC = [
    Clause("493.1", "The attempt and its contents"),
    Clause("493.2", "Repeating until acknowledged"),
    Clause("493.3", "Access to the channel"),
    Clause("493.4", "Cancelling"),
    Clause("493.5", "The age of the position"),
    Clause("493.6", "Alarms, and several events at once"),
    Clause("493.7", "Damaged calls"),
    Clause("541.1", "When a coast station acknowledges"),
    Clause("541.2", "Calling"),
    Clause("541.3", "Answering"),
]

DOCUMENTS = [
    Document("Radio Regulations, Article 30: general provisions", _ARTICLE_30),
    Document("Radio Regulations, Article 31: frequencies", _ARTICLE_31),
    Document("Radio Regulations, Article 32: distress", _ARTICLE_32),
    Document("Radio Regulations, Article 33: urgency and safety", _ARTICLE_33),
    Document("Radio Regulations, Article 34: alerting signals", _ARTICLE_34),
    Document("Recommendation ITU-R M.693: the VHF EPIRB", _EPIRB, "693.n is section n of its Annex 1."),
    Document("Recommendation ITU-R M.830-1: satellite networks", _SATELLITE, "830.n is its *recommends* n."),
    Document(
        "Recommendations ITU-R M.493 and M.541: DSC",
        _DSC,
        "The numbers after the point are Tocsin's, one for each topic. The times of M.541 come from secondary sources.",
    ),
]
