// The server names countries in English. The browser knows them in the page's language.

const { lang } = document.documentElement;
const select = document.querySelector("select[name=holiday_country]");

if (select && !lang.startsWith("en")) {
  const names = new Intl.DisplayNames(lang, { type: "region" });
  const chosen = select.value;
  const countries = [...select.options].filter(({ value }) => /^[A-Z]{2}$/.test(value));
  for (const option of countries) option.text = names.of(option.value);
  select.append(...countries.sort((one, other) => one.text.localeCompare(other.text, lang)));
  select.value = chosen;
}
