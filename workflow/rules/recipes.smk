# The inputs with which a job writes the record of what made its figure, LaTeX or article.

from blockperm.runner.recipes import article_recipe, recipe


def recipe_inputs(content):
    """The recipe as a stamp, and each table whose checksum goes into the record."""
    return {"recipe": stamp("recipe", content), "tables": list(content["tables"])}


@plain_errors()
def made_from(*tables):
    return recipe_inputs(recipe(PLAN, tables))


@plain_errors()
def figure_inputs(wildcards):
    name = wildcards.name
    inputs = recipe_inputs(recipe(PLAN, PLAN.tables_for(name), [name]))
    return inputs | {
        "tables": list(dict.fromkeys([*inputs["tables"], *PLAN.tables_for(name)])),
        "notebook": PLAN.figures[name].path,
        "parameters": stamp("parameters", PLAN.figures[name].parameters),
    }


@plain_errors()
def article_inputs(wildcards):
    return recipe_inputs(article_recipe(PLAN))
