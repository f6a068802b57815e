from swellbook.core.receipt import Origin, Receipt


def test_a_receipt_keeps_each_thing_once_on_one_line_and_survives_json():
    receipt = Receipt("table")
    for _ in range(2):
        receipt.account("column `Hs`", "used as hm0")
        receipt.convention("time zone", "UTC", Origin.ASSUMED)
        receipt.notice("column `a\nb\x1b` is not read")
    assert Receipt.from_json(receipt.as_json()) == receipt
    assert receipt.lines() == [
        "format: table",
        "column `Hs`: used as hm0",
        "time zone: UTC, assumed",
        "notice: column `a b?` is not read",
    ]
