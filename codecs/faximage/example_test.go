package faximage_test

import (
	"context"
	"fmt"
	"image"
	"image/draw"

	"denrei/codecs/faximage"
)

func ExampleDecode() {
	page := image.NewGray(image.Rect(0, 0, 1728, 2292))
	draw.Draw(page, page.Bounds(), image.White, image.Point{}, draw.Src)
	file := faximage.EncodeTIFF([]*image.Gray{page})

	total, err := faximage.Decode(context.Background(), file, func(p faximage.Page) bool {
		fmt.Println(p.Image.Bounds().Dx(), p.XDPI, p.DamagedRows)
		return true
	})
	fmt.Println(faximage.Type(file), total, err)
	// Output:
	// 1728 204 0
	// image/tiff 1 <nil>
}
