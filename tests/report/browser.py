def visit(browser, path, script="", width=1280):
    """The open page, what else it asked for, and what it complained of."""
    page, requests, complaints = browser.new_page(offline=True, viewport={"width": width, "height": 900}), [], []
    page.on("request", lambda request: requests.append(request.url) if is_other(request.url, path) else None)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.message))
    page.add_init_script(script)
    page.goto(path.as_uri())
    return page, requests, complaints


def is_other(url, path):
    return url != path.as_uri() and not url.startswith("data:")
