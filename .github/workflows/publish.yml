# npm trusts this file by its name, so no token is stored. CONTRIBUTING.md has the set-up.
name: Publish

on:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  publish:
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: read
      # npm exchanges the job's OIDC token for the right to publish, and adds provenance.
      id-token: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          # Trusted publishing needs npm 11.5.1 or later, which comes with Node 24.
          node-version: 24
          # What is published is not built from a cache that other jobs can write.
          package-manager-cache: false
      - name: Check that the tag names the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm ci
      - name: Name the repository, which npm compares with the publisher's
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - name: Publish
        # A prerelease goes to "next", so that a plain install never gets it. A release names no tag:
        # npm then refuses to move "latest" back to an older version.
        run: |
          case "${GITHUB_REF_NAME%%+*}" in
            *-*) npm publish --access public --tag next ;;
            *) npm publish --access public ;;
          esac
