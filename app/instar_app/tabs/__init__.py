"""The five tabs. Each redraws from the workspace, and changes it only through named edits."""
