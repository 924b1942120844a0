"""Invented lists in the layouts that people keep. Each is read right, or the cause is asked about."""
# ruff: noqa: RUF001

import pytest

from lora_web.spreadsheets import Source, read_inputs
from tests.spreadsheets.files import column, components, kinds, lines, only_error, parents, read, warning, xls, xlsx


def sheet(text, name="bom.csv"):
    return lines(*text.split(" // "), name=name)


def by_id(reading, field):
    return {row["id"]: row.get(field) for row in components(reading)}


# fmt: off
FIGURES = [
    # Quantity × one = the line.
    ("Cost,Each,Item,Qty // 30,10,Hinge,3 // 14,7,Latch,2", "price", [10, 7]),
    ("Désignation;Prix;Qté;P.U. HT // Roue;50,00;4;12,50 // Axe;16,00;2;8,00", "price", [12.5, 8]),
    ("Omschrijving;Aantal;Prijs;Stukprijs // Wiel;4;50;12,5 // As;1;8;8", "price", [12.5, 8]),
    ("Part,Qty,Unit Cost,Cost // A,1,5,5 // B,1,6,6", "price", [5, 6]),
    ("Part,Qty,Total cost // A,2,5 // B,4,6", "price", [2.5, 1.5]),
    ("Item,Rate,Qty,Total // Disk,140,2,280 // Fan,25,3,75", "price", [140, 25]),
    ("Code,Qty,Tariff,Line Amount // D-1,2,140,280 // F-2,3,25,75", "price", [140, 25]),
    ("Part,Rate // A,$14 // B,$25", "price", [14, 25]),
    ("Part,Hur många,Price,Amount // A,3,5,15 // B,2,6,12", "quantity", [3, 2]),
    ("PN,Failure rate (FIT),Qty,Each // C,2000,10,200 // U,100,2,50", "failure_rate_entered", ["200 FIT", "50 FIT"]),
    ("PN,Qty,Total failure rate (FPMH),λ (FPMH) // C,10,20,2 // U,2,8,4", "failure_rate", [0.01752, 0.03504]),
    ("Teil;Anzahl;Ausfallrate gesamt [FIT];Ausfallrate [FIT] // C;10;20;2", "failure_rate_entered", ["2 FIT"]),
    ("PN,N,Base failure rate (FIT),Failure rate (FIT) // C,10,2,20", "failure_rate_entered", ["2 FIT"]),
    ("PN,MTBF (h),Failure rate // A,8760,114.2 // B,4380,228.3", "failure_rate", [1, 2]),
    # Divisors and price breaks.
    ("Material;Kurztext;Preiseinheit;Standardpreis // 700;Ring;100;250,00 // 701;Pumpe;1;900,00", "price", [2.5, 900]),
    ("Part,Price,Per // A,250,100 // B,9,1", "price", [2.5, 9]),
    ("Part,Price,Price UOM // A,250,C // B,9,E // C,40,M", "price", [2.5, 9, 0.04]),
    ("Référence;Prix;Unité de prix // A-1;250;100 // B-2;9;1", "price", [2.5, 9]),
    ("Part,Qty,Price,Faktor,Amount // A,4,250,100,10 // B,2,9,1,18", "price", [2.5, 9]),
    ("Part,Price per 100 // A,250", "price", [2.5]),
    ("Part,Cost (€/1000 pcs) // A,250", "price", [0.25]),
    ("Part,Unit price 1000+ // A,1.8", "price", [1.8]),
    ("Part,Cost @ 1k // A,1.8", "price", [1.8]),
    ("Artikel;Preis ab 1000 // A-1;1,8", "price", [1.8]),
    ("Part,Price (TEUR) // A,1.8", "price", [1800]),
    ("Material;Basismenge;Komponente;Menge // K;100;A;200 // K;100;B;50", "quantity", [2, 0.5]),
    ("Parent,Child,Qty,Base Qty // K,A,20,10 // K,B,10,10", "quantity", [2, 1]),
    # Units.
    ("Artikel;Lieferzeit;Einheit // A-1;6;Wochen // B-2;10;Tage", "purchase_days", [42, 10]),
    ("Part,Period,Lead time,Qty,UOM // A,wk,6,1,EA // B,d,10,2,M", "purchase_days", [42, 10]),
    ("Part,TAT,UoM,Lead time,UoM // A,2,weeks,12,months", "purchase_days", [365]),
    ("Réf.;Délai (semaines) // A-1;6", "purchase_days", [42]),
    ("Codice;Tempo di consegna // A-1;3 settimane", "purchase_days", [21]),
    ("Part,MTBF,Unit // A,2,years // B,4380,h", "failure_rate", [0.5, 2]),
    ("Part,Annualized failure rate % // A,0.5 // B,2", "failure_rate", [0.005, 0.02]),
    ("Teil;Ausfallrate (%/Jahr) // A;1,4", "failure_rate", [0.014]),
    ("Part,AFR [% p.a.] // A,1.4", "failure_rate", [0.014]),
    ("Part,Mass [g] // A,1500", "weight", [1.5]),
    ("Part,Labour hours // A,2.5", "repair_hours", [2.5]),
    ("Part,Qty,# required // A,3,2", "required", [2]),
    # Quantities.
    ("Part No,Quantitiy // A,3 // B,2", "quantity", [3, 2]),
    ("Part No,No. off // A,3 // B,2", "quantity", [3, 2]),
    ("Part No,Qty req'd // A,3 // B,2", "quantity", [3, 2]),
    ("Designator,MPN,Xyz // C1 C2 C3,CAP-1,3 // R1,RES-1,1", "quantity", [3, 1]),
    ("Comment,Designator,Footprint // 100n,C1-C4 C9,0402 // 10k,R1,0603", "quantity", [5, 1]),
    ("Part,Units per assy // A,A/R // B,RF // C,as required // D,2 Stk", "quantity", [None, None, None, 2]),
    # Rows that are no parts.
    ("Bezeichnung;Menge;Preis // Lüfter;1;10 // Pumpe;1;20 // Summe netto;;30 // MwSt. 19%;;5,70 // Zu zahlen;;35,70",
     "id", ["Lüfter", "Pumpe"]),
    ("Item,Price // Fan,10 // Pump,20 // Total before tax,30 // Sales tax,3 // Total (USD),33", "id", ["Fan", "Pump"]),
    ("Name,Qty,Price // Fan,2,10 // Delivery pump,,25 // Lid,1,5 // Shipping,,4",
     "id", ["Fan", "Delivery pump", "Lid"]),
    ("Name,Qty,Price // Fan,2,10 // Pump,1,20 // Yhteensä,,40", "id", ["Fan", "Pump"]),
    ("Name,Qty,Price // Fan,1,10 // Pump,1,20 // Total excl. VAT,2,30 // VAT,1,6", "id", ["Fan", "Pump"]),
    ("Name,Qty,Price,Amount // Fan,2,10,20 // Pump,1,20,20 // Goods,,,40 // To pay,,,48", "id", ["Fan", "Pump"]),
    ("ID,Name,Qty // A,Fan,1 // ,Duct,2", "id", ["A", "Duct"]),
    ("Item Code,Qty,UOM,Rate // A,2,Nos,80", "price", [80]),
    ("Part,Yearly failures (%) // A,1.4", "failure_rate", [0.014]),
    ("Part,Failure rate per year in % // A,1.4", "failure_rate", [0.014]),
    ("Part,Lead time,Qty,Period // S,6,2,weeks", "purchase_days", [42]),
    ("Part,Lead time,Qty,UOM // S,6,2,h", "purchase_days", [6]),
    ("Part,Qty,Value // A,1,10k // B,1,10k (DNP)", "id", ["A"]),
    ("Name,Amount,Unit cost,Cost // Wheel,4,12.5,50 // Bar,2,8,16", "quantity", [4, 2]),
    ("Level,Item,Xyz // 1,10,40017 // 2,10,51220 // 1,20,40092", "id", ["40017", "51220", "40092"]),
    ("Product,Quantity,Part,Part qty // Cart,2,A,2 // ,,B,4 // ,,C,6", "quantity", [1, 2, 3]),
    ("Item,Quantity,Item Code,Qty // CART,1,, // ,,A,1 // ,,B,2", "id", ["A", "B"]),
    ("Part No,Comp. Name,Comp. Qty,Price // A,Fan,1,5 // B,Lid,2,6", "price", [5, 6]),
    ("Tunnus;Name;Price // A-1;Fan;10,5 // B-2;Pump;20,25 // C-3;;7,75", "price", [10.5, 20.25, 7.75]),
    ("Part No,Name,Qty // ,Mechanics, // A,Fan,1 // ,Duct,2", "id", ["A", "Duct"]),
    ("MPN,Qty,Populate // A,1,yes // B,1,no // C,2,", "id", ["A", "C"]),
    ("MPN,Qty,Fitted // A,1,x // B,1, // C,2,x", "id", ["A", "C"]),
    ("MPN,Qty,Variant B // A,1,Fitted // B,1,Not Fitted", "id", ["A"]),
    ("Sachnummer;Anzahl;Bemerkung // A;1; // B;1;nicht bestückt", "id", ["A"]),
    ("MPN,Qty,Assembly // A,1,Fitted // B,1,DNF", "id", ["A"]),
    ("Level,PN,Qty,Do not fit // 1,A,1,x // 2,B,1, // 1,C,DNP, // 1,D,1,no", "id", ["D"]),
    ("```csv // Part,Qty // A,1 // ```", "id", ["A"]),
    ("Here it is: // ``` // Part,Qty // A,1 // ``` // Anything else, just ask.", "id", ["A"]),
    ("| Part | Qty | // |:-----|----:| // | A | 1 |", "id", ["A"]),
    ("+------+-----+ // | Part | Qty | // +======+=====+ // | A    |   1 | // +------+-----+", "id", ["A"]),
    ("Part No  Description   Qty // =======  ===========   === // A-1      Cooling fan    12", "name", ["Cooling fan"]),
    # What names the part.
    ("Pos.;Materialnummer;Menge // 0010;40017;2 // 0020;40092;1", "id", ["40017", "40092"]),
    ("Find No,Item Id,Rev Name,Quantity // 10,0411,Drive,2 // 20,0412,Arm,1", "id", ["0411", "0412"]),
    ("No.,Name,Material,Qty // 1,Arm,Steel,2 // 2,Lid,Brass,1", "id", ["Arm", "Lid"]),
    ("ITEMNUM,DESCRIPTION,QUANTITY,UNITCOST // 11453,Seal,2,8", "price", [8]),
]
TREE = {"G": None, "S": "G", "M": None}
TREES = [
    "Niveau;Référence;Désignation;Quantité // 1;G;Boîte;2 // 2;S;Arbre;1 // 1;M;Moteur;3",
    "Niveau;Artikelnummer;Omschrijving;Aantal // 1;G;Kast;2 // 2;S;As;1 // 1;M;Motor;3",
    "Código;Descripción;Nivel;Cantidad // G;Caja;1;2 // S;Eje;2;1 // M;Motor;1;3",
    "Livello;Codice articolo;Descrizione;Q.tà // 1;G;Cambio;2 // 2;S;Albero;1 // 1;M;Motore;3",
    "Auflösungsstufe;Pos.;Komponentennummer;Objektkurztext;Menge (KME) // .1;0010;G;Kasten;2 // ..2;0010;S;Welle;1"
    " // .1;0020;M;Motor;3",
    "ASSETNUM,DESCRIPTION,PARENT // G,Box, // S,Shaft,G // M,Motor,",
    "Part,Name,Sits in // G,Box, // S,Shaft,G // M,Motor,",
    "Tiefe,Part,Qty // .1,G,1 // ..2,S,1 // .1,M,1",
    "Lvl,Part,Assy,Qty // 1,G,Y,2 // 2,S,N,1 // 1,M,N,1",
    "Level,Part,Baugruppe,Qty // 1,G,x,2 // 2,S,,1 // 1,M,,1",
    "Level,Part,Assembly,Qty // 1,G,1,2 // 2,S,0,1 // 1,M,0,1",
    "Assembly,Part,Qty // TOP,G,1 // ,M,1 // G,S,1",
    "Assembly,Part,Qty // TOP,, // ,G,1 // ,M,1 // G,, // ,S,1",
    "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity // TOP,1,G,2 // ,,M,1 // G,1,S,1",
    "Item Code,Item Name,Qty,Component,Component qty // TOP,Cart,1,G,2 // TOP,Cart,1,M,1 // G,Box,1,S,1",
    "Model,Level,Part,Qty // Cart,1,G,2 // Cart,2,S,1 // Cart,1,M,1",
    "Part,Qty // G,2 //     S,1 // M,1",
    "Qty, Part // 2, G // 1,   S // 1, M",
    "Nomenclature,Qty // G,2 // . S,1 // M,1",
    "L1,L2,Part,Qty // x,,G,2 // ,x,S,1 // x,,M,1",
    "Part,0,1,2,Qty // TOP,0,,,1 // G,,1,,2 // S,,,2,1 // M,,1,,1",
    "Rakenne,,Part,Qty // .1,,G,2 // ,..2,S,1 // .1,,M,1",
    "Part,Qty // G,2 // \tS,1 // M,1",
    "Level 1,Level 2,Qty // G,,2 // ,S,1 // M,,1",
    "Ebene 1;Ebene 2;Menge // G;;2 // G;S;1 // M;;1",
]
QUESTIONS = [
    ("Part,Price,List price // A,5,6", "column", "could be the price"),
    ("Part,Price,Pack size // A,5,25 // B,6,1", "column", "price that of so many"),
    ("Part,Price,Xyz // A,5,100 // B,6,1", "column", "price that of so many"),
    ("Part,Qty,Price,UOM // A,1,5,box // B,2,6,ea", "column", "by the pack"),
    ("Part,Qty,Batch size // A,20,10 // B,10,10", "column", "batch"),
    ("Assembly,Assembly qty,Part,Part qty // K,10,A,20 // K,10,B,10", "column", "batch"),
    ("Part,Qty,Vika,MTBF (h) // V,2,Leak,900 // V,2,Stuck,900", "column", "failure mode"),
    ("Part,Price,Order price unit // A,250,100 // B,6,1", "column", "price that of so many"),
    ("Part,Chance of failure // A,0.5", "column", "failure rate"),
    ("Item,Qty,Price // Wheel,4,50 // Bar,2,16 // Total,,66", "column", "whole line"),
    ("Level,Part,Used for // 1,A,Lamp // 2,B,Lamp // 1,C,Stool // 1,D,Stool", "product", "'Lamp' and 'Stool'"),
    ("Kit,Level,Part // Lamp,1,A // Lamp,2,B // Stool,1,C", "product", "'Lamp' and 'Stool'"),
    ("Part,Name,Kpl // A,Fan,4 // B,Lid,2", "column", "quantity"),
    ("Part,Required // A,4 // B,2", "column", "must work"),
    ("Part,Qty,Syvyys // A,1,1 // B,1,2 // C,2,1", "column", "levels"),
    ("Part,Lead time,Unit // A,6,shifts", "column", "unit of the purchase time"),
    ("Part,Vika,MTBF (h) // V,Leak,900 // V,Stuck,900", "column", "failure mode"),
    ("Part,Price (1000) // A,1.8", "unit", "not a unit"),
    ("Part,Price per 50 // A,1.8", "unit", "not a unit"),
    ("Part,AFR // A,1.8", "unit", "percent"),
    ("Artikel;Whg.;Preis // A-1;CHF;5 // B-2;EUR;6", "currency", "CHF"),
    ("Part,Price,Xyz // A,5,£ // B,6,$", "currency", "Nothing is converted"),
    ("Baugruppe;Teil // ;G // ;M // G;S // ;B // M;R", "blank-parents", "as above"),
    ("Part,Failure mode,Failures/yr // V,Leak,0.1 // V,Stuck,0.1", "mode-rates", "failure mode"),
    ("Level,Part,Qty,Erzeugnis // 1,A,1,Lamp // 1,B,1,Lamp // 1,A,2,Stool", "product", "'Lamp' and 'Stool'"),
    ("Tuote,Level,Part // Lamp,1,A // Lamp,2,B // Stool,1,C // Stool,1,D", "product", "'Lamp' and 'Stool'"),
]
# fmt: on


@pytest.mark.parametrize(("text", "field", "values"), FIGURES, ids=lambda each: each if isinstance(each, str) else "")
def test_a_list_is_read_right_without_a_question(text, field, values):
    assert column(read(sheet(text)), field) == pytest.approx(values)


@pytest.mark.parametrize("text", TREES)
def test_a_structure_is_found_without_a_question(text):
    assert parents(read(sheet(text))) == TREE


@pytest.mark.parametrize(("text", "topic", "words"), QUESTIONS)
def test_what_could_change_a_figure_is_asked_about_and_any_answer_ends_the_question(text, topic, words):
    [question] = read(sheet(text)).questions
    assert question.topic == topic
    assert words in question.reason
    for answer in list(question.options)[:2]:
        assert question.key not in [each.key for each in read_inputs([sheet(text)], {question.key: answer}).questions]


@pytest.mark.parametrize("text", [*TREES, *(text for text, *_ in FIGURES[::3])])
def test_sending_every_guess_back_changes_nothing(text):
    reading = read(sheet(text))
    choices = {guess.key: guess.value for guess in reading.guesses}
    assert components(read_inputs([sheet(text)], choices)) == components(reading)


def test_columns_that_only_look_like_figures_or_parents_are_left_alone():
    reading = read(sheet("Part,Rev,Height,Replaces,MOQ,Price // A,1,20,,100,5 // B,2,30,A,10,6"))
    assert components(reading) == [
        {"id": "A", "part_number": "A", "price": 5},
        {"id": "B", "part_number": "B", "price": 6},
    ]


def test_a_stray_space_or_text_aligned_to_the_right_is_no_hierarchy():
    for text in ("Part,Qty // G,2 //  S,1 // M,1", "Part,Qty // GEAR,2 //    S,1 //   MO,1"):
        assert set(parents(read(sheet(text))).values()) == {None}


def test_a_workbooks_row_groups_and_indents_give_the_structure():
    rows = [["Part", "Qty"], ["G", 2], ["S", 1], ["M", 1]]

    def grouped(number):
        return lambda sheet: sheet.set_row(number, None, None, {"level": 1})

    assert parents(read(xlsx(rows, adjust=grouped(2)))) == TREE
    assert parents(read(xlsx([rows[0], rows[2], rows[1], rows[3]], adjust=grouped(1)))) == TREE
    assert parents(read(xls(rows, adjust=lambda sheet: setattr(sheet.row(2), "level", 1)))) == TREE
    rows[2][0] = ("S", {"indent": 1})
    assert parents(read(xlsx(rows))) == TREE


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["轴承", "液压泵"]),
        ("big5", ["冷卻風扇", "電源模組"]),
        ("shift_jis", ["ポンプ", "冷却ファン"]),
        ("euc_kr", ["냉각 팬", "전원 모듈"]),
        ("cp1251", ["Насос", "Вентилятор"]),
        ("cp1253", ["Αντλία", "Ανεμιστήρας"]),
        ("cp1250", ["Čerpadlo", "Těsnění hřídele"]),
        ("cp1250", ["Łożysko", "Wał napędowy"]),
        ("cp1254", ["Soğutucu", "Dişli kapağı"]),
        ("cp850", ["Lüfter", "Gehäuse"]),
        ("cp1252", ["Größe 5 µm", "Écrou à 90°"]),
    ],
)
def test_a_code_page_is_told_from_two_names(encoding, names):
    source = Source("bom.csv", "Part,Name\nA,{}\nB,{}\n".format(*names).encode(encoding))
    assert column(read(source), "name") == names


BOM = sheet("Pos,Part No,Description,Qty // 1,G-4,Gearbox,2 // 2,M-7,Motor,1 // 3,L-2,Lid,1")


@pytest.mark.parametrize(
    "quote",
    [
        "Pos;Bezeichnung;Preis // 1;Lid;15 // 2;Gearbox;2400 // 3;Motor;900",
        "Item,Your ref,Qty,Price // 1,L-2,50,15 // 2,G-4,5,2400 // 3,M-7,10,900",
        "Part No,Customer code,Price // Z-91,L-2,15 // Z-92,G-4,2400 // Z-93,M-7,900",
        "Item,Description,Price // 1,Gearbox 4:1,2400 // 2,Motor,900 // 3,Lid,15",
    ],
)
def test_a_quote_gives_each_part_its_own_price_and_leaves_the_quantities(quote):
    reading = read(BOM, sheet(quote, "quote.csv"))
    assert (column(reading, "price"), column(reading, "quantity")) == ([2400, 900, 15], [2, 1, 1])


def test_line_numbers_whose_names_disagree_are_a_question():
    quote = sheet("Pos,Name,Price // 1,Deckel,15 // 2,Getriebe,2400", "quote.csv")
    assert "'Deckel' to 'Gearbox'" in only_error(read(BOM, quote)).message
    assert "line numbers" in only_error(read(BOM, sheet("Pos,Osa,Price // 1,Kansi,15 // 2,Vaihde,9", "q.csv"))).message
    assert column(read(BOM, quote, match="id"), "price") == [15, 2400, None]


def test_the_quantities_of_a_price_list_are_used_by_choice():
    quote = sheet("Part No,Qty,Price // G-4,5,2400", "quote.csv")
    assert "Quantities not used" in kinds(read(BOM, quote).warnings)
    assert column(read(BOM, quote, quantities="replace"), "quantity") == [5, 1, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Part,Failure mode,α,Failures/yr // V,Leak,0.75,0.2 // V,Stuck,0.25,0.2",
        "Teil;Ausfallart;Anteil (%);Ausfallrate pro Jahr // V;Leak;75;0,2 // ;Stuck;25;",
        "No.,Part,Failure mode,Failures/yr // 1,V,Leak,0.15 // 2,V,Stuck,0.05",
        "Part,Mode de défaillance,MTBF (h) // V,Leak,58400 // V,Stuck,175200",
    ],
)
def test_a_row_for_each_failure_mode_gives_one_component_with_its_modes(text):
    alone, filled = read(sheet(text)), read(sheet("Part,Qty // V,2"), sheet(text, "fmeca.csv"))
    for reading in (alone, filled):
        assert by_id(reading, "failure_rate") == {"V": pytest.approx(0.2)}
        shares = {row["mode"]: row["share"] for row in reading.document["failure_modes"]}
        assert shares == pytest.approx({"Leak": 0.75, "Stuck": 0.25})


def test_a_part_that_is_not_repairable_gets_rules():
    reading = read(sheet("Part,Repairable?,Repair cost // A,Yes,5 // B,No,5"))
    rules = [(rule["component"], rule["action"], rule["allowed"]) for rule in reading.document["action_rules"]]
    assert rules == [("B", "repair", False), ("B", "outsource", False)]
    assert "action_rules" not in read(sheet("Part,Repairable // B,yes"), base=reading.document).document


PRODUCTS = sheet("Variant,Level,PN,Qty // Long,1,A,2 // Long,2,X,1 // Short,1,A,1 // ,1,C,1")


def test_one_of_several_products_is_read_with_what_they_have_in_common():
    reading = read(PRODUCTS, product="Short")
    assert by_id(reading, "quantity") == {"A": 1, "C": 1}
    assert reading.document["settings"]["name"] == "Short"


def test_products_become_system_types_by_choice():
    reading = read(PRODUCTS, product="types")
    assert by_id(reading, "system") == {"A": "Long", "X": None, "A #2": "Short", "C": None}
    assert reading.document["system_types"] == [{"id": "Long"}, {"id": "Short"}]
    unlisted = read(sheet("Material,Component // X,A // Y,B"), product="types")
    assert by_id(unlisted, "system") == {"A": "X", "B": "Y"}


def test_a_list_of_masses_and_mtbfs_in_groups_needs_one_answer():
    text = "Group,Subgroup,Subassembly,Mass [kg],MTBF [h],# in Primary System"
    text += " // Air,CO2,Blower,6,9000,2 // Air,CO2,Bed,40,7000,4"
    [question] = read(sheet(text)).questions
    reading = read_inputs([sheet(text)], {question.key: next(iter(question.options))})
    assert [(row["id"], row["weight"], row["quantity"]) for row in components(reading)] == [
        ("Blower", 6, 2),
        ("Bed", 40, 4),
    ]


def test_totals_that_do_not_agree_are_reported():
    reading = read(sheet("Part,Qty,Price,Total // A,2,5,10 // B,2,6,24"))
    assert "1 of 2 rows" in warning(reading, "Totals do not agree").message
