from creg_tools.report import latex_text


def test_a_caption_keeps_k_with_its_value():
    caption, _ = latex_text.caption("Search, k = 10", ["A block = 2 note"], "fig:a")
    assert caption.endswith("{Search, k~=~10. A block = 2 note.}")
