"""The Excel writer. Parts are built as XML text: with openpyxl, the shells' workbook took as long as all else."""
