from django.utils.html import strip_tags


def text(response):
    return " ".join(strip_tags(response.text.replace("><", "> <")).split())


def opened(client, url):
    """The values of an admin form, as a browser would send them back unchanged."""
    form = client.get(url).context["adminform"].form
    return {field.name: field.value() for field in form if field.value() is not None and field.value() is not False}


def errors(response):
    return {name: list(found) for name, found in response.context["adminform"].form.errors.items()}
