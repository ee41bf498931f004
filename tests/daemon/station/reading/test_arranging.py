from scanwright.daemon.station.reading.arranging import Sheet, arrange


def test_unequal_passes_of_a_manual_duplex_keep_every_page_in_its_order():
    assert arrange([Sheet(1, 1), Sheet(2, 1), Sheet(3, 2)], manual_duplex=True) == [[1, 2, 3]]
